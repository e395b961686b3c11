package pattern

// byteSet has a bit for each byte.
type byteSet [4]uint64

func (s *byteSet) has(b byte) bool { return s[b/64]&(1<<(b%64)) != 0 }

func span(first, last byte) (s byteSet) {
	for b := int(first); b <= int(last); b++ {
		s[b/64] |= 1 << (b % 64)
	}
	return s
}

func (s byteSet) union(t byteSet) byteSet {
	return byteSet{s[0] | t[0], s[1] | t[1], s[2] | t[2], s[3] | t[3]}
}

func (s byteSet) inverse() byteSet { return byteSet{^s[0], ^s[1], ^s[2], ^s[3]} }

// spans returns the union of ranges, each given by its first and last byte.
func spans(bounds string) (s byteSet) {
	for i := 0; i < len(bounds); i += 2 {
		s = s.union(span(bounds[i], bounds[i+1]))
	}
	return s
}

var (
	digits = spans("09")
	// classes are those of C's default locale.
	classes = map[byte]byteSet{
		'a': spans("azAZ"), 'c': spans("\x00\x1f\x7f\x7f"), 'd': digits, 'l': spans("az"), 'p': spans("!/:@[`{~"),
		's': spans("\t\r  "), 'u': spans("AZ"), 'w': spans("azAZ09"), 'x': spans("09afAF"), 'z': spans("\x00\x00"),
	}
)

// escaped returns what a byte stands for after a "%".
func escaped(b byte) byteSet {
	if set, ok := classes[b]; ok {
		return set
	}
	if set, ok := classes[b+'a'-'A']; ok {
		return set.inverse()
	}
	return span(b, b)
}
