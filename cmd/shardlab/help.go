package main

import "strings"

// examples lays out command lines for help. Each lacks the program's name.
func examples(lines ...string) string { return "  shardlab " + strings.Join(lines, "\n  shardlab ") }

// wrapHelp fits paragraphs to a narrow terminal. Indented lines keep their breaks.
func wrapHelp(text string) string {
	paragraphs := strings.Split(text, "\n\n")
	for i, paragraph := range paragraphs {
		if !strings.Contains("\n"+paragraph, "\n ") {
			paragraphs[i] = wrap(strings.Fields(paragraph), 80)
		}
	}
	return strings.Join(paragraphs, "\n\n")
}

func wrap(words []string, width int) string {
	var lines []string
	for _, word := range words {
		if last := len(lines) - 1; last >= 0 && len(lines[last])+len(word) < width {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return strings.Join(lines, "\n")
}
