package resp

import "unsafe"

// Skim looks over the plain requests at the start of input, and fills firstArgs
// with what follows each command's name. It returns those that it filled, which
// share input's memory, and how many bytes their requests take up.
func Skim(input []byte, firstArgs []string) (filled []string, length int) {
	filled = firstArgs[:0]
	for range firstArgs {
		var args [2]string
		_, size := SkimRequest(input[length:], args[:])
		if size == 0 {
			break
		}
		filled, length = append(filled, args[1]), length+size
	}
	return filled, length
}

// SkimRequest fills args with the first arguments of the request at the start of input, whose
// memory they share. length is 0 unless the request is plain: whole, well-formed and not huge.
func SkimRequest(input []byte, args []string) (count, length int) {
	count, at := plainHeader(input, 0, '*')
	for i := range count {
		start, end := plainArgument(input, at)
		if start == 0 {
			return 0, 0
		}
		if at = end + 2; i < len(args) {
			args[i] = unsafe.String(&input[start], end-start)
		}
	}
	return count, at
}

// plainArgument returns where the bytes lie of the argument at an offset, or zeros.
func plainArgument(input []byte, at int) (start, end int) {
	length, start := plainHeader(input, at, '$')
	if end = start + length; start == 0 || end+2 > len(input) || !endsLine(input, end) {
		return 0, 0
	}
	return start, end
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
