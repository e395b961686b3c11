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
		count, at := skimHeader(input, length, '*')
		var first []byte
		for i := 0; i < count && at > 0; i++ {
			size, start := skimHeader(input, at, '$')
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

// skimHeader reads a line such as "$5" at an offset. next is the offset after it, or 0.
func skimHeader(input []byte, at int, kind byte) (n, next int) {
	const mostDigits = 6
	if at >= len(input) || input[at] != kind {
		return 0, 0
	}
	for end := at + 1; end+1 < len(input) && end <= at+1+mostDigits; end++ {
		switch c := input[end]; {
		case c == '\r':
			return n, end + 2
		case c < '0' || c > '9':
			return 0, 0
		default:
			n = 10*n + int(c-'0')
		}
	}
	return 0, 0
}
