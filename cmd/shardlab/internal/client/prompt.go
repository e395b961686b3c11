package client

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"golang.org/x/term"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/input"
)

// Lines gives one line after another, and then io.EOF.
type Lines func(ctx context.Context) (string, error)

// Piped returns the lines of a stream.
func Piped(stream io.Reader) Lines {
	text := input.NewReader(stream)
	return interruptible(func() (string, error) {
		line, err := text.ReadString('\n')
		if line != "" && errors.Is(err, io.EOF) {
			err = nil
		}
		return strings.TrimLeft(line, "\uFEFF"), err
	})
}

// promptOf has the form of valkey-cli's, as in "30001[2](TX)> ".
func promptOf(s *Session) string {
	text := fmt.Sprint(s.Port())
	if s.Database() != 0 {
		text += fmt.Sprintf("[%d]", s.Database())
	}
	if s.InTransaction() {
		text += "(TX)"
	}
	return text + "> "
}

// Prompt returns the lines that are typed on the terminal, with history and completion.
func Prompt(s *Session, keys func(ctx context.Context, prefix string) []string) Lines {
	screen := term.NewTerminal(struct {
		io.Reader
		io.Writer
	}{os.Stdin, os.Stdout}, "")
	read := interruptible(screen.ReadLine)
	return func(ctx context.Context) (string, error) {
		screen.AutoCompleteCallback = func(line string, at int, key rune) (string, int, bool) {
			if key != '\t' {
				return "", 0, false
			}
			head, choices := complete(line[:at], func(prefix string) []string { return keys(ctx, prefix) })
			if len(choices) > 1 && head == line[:at] {
				fmt.Fprintln(screen, strings.Join(choices[:min(len(choices), mostChoices)], "  "))
			}
			return head + line[at:], len(head), true
		}
		screen.SetPrompt(promptOf(s))
		if width, height, err := term.GetSize(int(os.Stdout.Fd())); err == nil && width > 0 {
			_ = screen.SetSize(width, height) // It only redraws.
		}
		cooked, err := term.MakeRaw(int(os.Stdin.Fd()))
		if err != nil {
			return "", err
		}
		line, err := read(ctx)
		if restoreErr := term.Restore(int(os.Stdin.Fd()), cooked); err == nil {
			return line, restoreErr
		}
		fmt.Println()
		return line, err
	}
}

// interruptible leaves a read behind when the context ends, as the program then does too.
func interruptible(read func() (string, error)) Lines {
	return func(ctx context.Context) (string, error) {
		var line string
		done := make(chan error, 1)
		go func() {
			var err error
			line, err = read()
			done <- err
		}()
		select {
		case err := <-done:
			return line, err
		case <-ctx.Done():
			return "", context.Cause(ctx)
		}
	}
}

const mostChoices = 60

// complete extends the last word of a line as far as its choices agree: commands, then subcommands or keys.
func complete(line string, keys func(prefix string) []string) (extended string, choices []string) {
	start := strings.LastIndexByte(line, ' ') + 1
	before, word := strings.Fields(strings.ToUpper(line[:start])), line[start:]
	keyed := false
	for _, command := range node.Commands() {
		name := strings.Fields(command.Name)
		if len(name) > len(before) && slices.Equal(name[:len(before)], before) && strings.HasPrefix(name[len(before)], strings.ToUpper(word)) {
			choice := name[len(before)]
			if word != strings.ToUpper(word) {
				choice = strings.ToLower(choice)
			}
			choices = append(choices, choice)
		}
		keyed = keyed || command.Keyed && len(name) <= len(before) && slices.Equal(name, before[:len(name)])
	}
	if keyed && choices == nil {
		for _, key := range keys(word) {
			if input.Join([]string{key}) == key { // One that needs quotes is left to be typed.
				choices = append(choices, key)
			}
		}
	}
	slices.Sort(choices)
	switch choices = slices.Compact(choices); len(choices) {
	case 0:
		return line, nil
	case 1:
		return line[:start] + choices[0] + " ", choices
	}
	shared := choices[0]
	for !strings.HasPrefix(choices[len(choices)-1], shared) {
		shared = shared[:len(shared)-1]
	}
	return line[:start] + strings.ToValidUTF8(shared, ""), choices
}
