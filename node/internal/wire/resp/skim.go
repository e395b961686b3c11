package resp

import "unsafe"

// Skim looks over the whole requests at the start of input, and fills firstArgs
// with what follows each command's name. It returns those that it filled, which
// share input's memory, and how many bytes their requests take up.
//
// It is for hints: it checks little, and stops at anything unusual.
func Skim(input []byte, firstArgs []string) (filled []string, length int) {
	filled = firstArgs[:0]
	for range firstArgs {
		count, at := plainHeader(input, length, '*')
		var first []byte
		for i := 0; i < count && at > 0; i++ {
			size, start := plainHeader(input, at, '$')
			if at = start + size + 2; start == 0 || at > len(input) {
				return filled, length
			}
			if i == 1 {
				first = input[start : start+size]
			}
		}
		if at == 0 {
			break
		}
		filled, length = append(filled, unsafe.String(unsafe.SliceData(first), len(first))), at
	}
	return filled, length
}

// plainHeader reads a line such as "$5" at an offset. next is the offset after it, or 0
// if the line is cut short, or is in any way unusual.
func plainHeader(input []byte, at int, kind byte) (n, next int) {
	const mostDigits = 6
	if at+len("$0\r\n") > len(input) || input[at] != kind || input[at+1]-'1' > 8 && string(input[at+1:at+3]) != "0\r" {
		return 0, 0
	}
	end := at + 1
	for last := min(end+mostDigits, len(input)-2); end < last && input[end]-'0' <= 9; end++ {
		n = 10*n + int(input[end]-'0')
	}
	if !endsLine(input, end) {
		return 0, 0
	}
	return n, end + 2
}

func endsLine(input []byte, at int) bool { return string(input[at:at+2]) == "\r\n" }
