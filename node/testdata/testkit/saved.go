package testkit

import (
	"strings"

	"golang.org/x/text/encoding/unicode"
)

// AsPeopleSave returns, by name, what editors make of a text.
func AsPeopleSave(text string) map[string]string {
	crlf := strings.ReplaceAll(text, "\n", "\r\n")
	saved := map[string]string{
		"plain":            text,
		"CRLF":             crlf,
		"CR":               strings.ReplaceAll(text, "\n", "\r"),
		"no final newline": strings.TrimSpace(text),
		"byte-order mark":  "\uFEFF" + text,
	}
	for name, order := range map[string]unicode.Endianness{"UTF-16LE": unicode.LittleEndian, "UTF-16BE": unicode.BigEndian} {
		for marked, mark := range map[string]unicode.BOMPolicy{"marked": unicode.UseBOM, "unmarked": unicode.IgnoreBOM} {
			encoder := unicode.UTF16(order, mark).NewEncoder()
			saved[marked+" "+name], _ = encoder.String(text)
			saved[marked+" "+name+" CRLF"], _ = encoder.String(crlf)
		}
	}
	return saved
}
