// Package aof knows the files of Valkey's multi-part append-only file: a
// manifest, which lists a base and the incremental files that follow it.
//
// The manifest alone says what the data is. It is replaced by a rename, and only
// once all that it lists is complete, so a crash at any step leaves a whole AOF.
package aof

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Part is one file of an AOF.
type Part struct {
	Name string
	Seq  int64
}

// Manifest lists the files of an AOF. The zero value lists none.
type Manifest struct {
	// Base is an RDB, a list of commands, or the one and then the other. It is
	// the zero Part if there is none.
	Base Part
	// Increments hold commands. The last is appended to.
	Increments []Part
}

// Parts returns the files in the order in which they are loaded.
func (m Manifest) Parts() []Part {
	if m.Base.Name == "" {
		return m.Increments
	}
	return append([]Part{m.Base}, m.Increments...)
}

// Bytes returns the manifest as it is stored.
func (m Manifest) Bytes() (text []byte) {
	for i, part := range m.Parts() {
		name, kind := part.Name, "i"
		if i == 0 && m.Base.Name != "" {
			kind = "b"
		}
		if quoted := resp.Quote(name); quoted != `"`+name+`"` || strings.ContainsAny(name, " '") {
			name = quoted
		}
		text = fmt.Appendf(text, "file %s seq %d type %s\n", name, part.Seq, kind)
	}
	return text
}

// ParseManifest reads a manifest. It leaves out files that are listed as history.
func ParseManifest(text []byte) (m Manifest, err error) {
	number := 0
	for line := range strings.Lines(string(text)) {
		if number++; line[0] == '#' {
			continue
		}
		if err := m.add(line); err != nil {
			return Manifest{}, fmt.Errorf("line %d %w", number, err)
		}
	}
	if len(m.Parts()) == 0 {
		return Manifest{}, errors.New("it lists no file")
	}
	return m, nil
}

func (m *Manifest) add(line string) error {
	words, ok := resp.SplitArgs(line)
	if !ok || len(words)%2 != 0 || !strings.HasSuffix(line, "\n") {
		return errors.New("is not a whole list of names and values")
	}
	fields := map[string]string{} // later versions may add more
	for i := 0; i < len(words); i += 2 {
		fields[strings.ToLower(words[i])] = words[i+1]
	}
	seq, err := strconv.ParseUint(fields["seq"], 10, 62)
	part, kind := Part{fields["file"], int64(seq)}, fields["type"]
	switch last := len(m.Increments) - 1; {
	case part.Name == "" || err != nil || seq == 0:
		return errors.New("lacks a file or a sequence number")
	case strings.ContainsAny(part.Name, `/\`) || part.Name == "." || part.Name == "..":
		return errors.New("names a path and not a file")
	case kind == "b" && m.Base.Name != "":
		return errors.New("names a second base")
	case kind != "h" && m.lists(part.Name):
		return errors.New("names a file for the second time")
	case kind == "b":
		m.Base = part
	case kind == "i" && last >= 0 && m.Increments[last].Seq >= part.Seq:
		return errors.New("is out of sequence")
	case kind == "i":
		m.Increments = append(m.Increments, part)
	case kind != "h":
		return fmt.Errorf("has the unknown type %q", kind)
	}
	return nil
}
