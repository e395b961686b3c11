package hll

// Dense registers are six bits each, packed from the low bit of each byte up.
// So four of them fill a little-endian word of three bytes.
const (
	registerBits = 6
	registerMask = 1<<registerBits - 1
	denseSize    = headerSize + registerCount*registerBits/8
)

func (s Sketch) word(index int) (at int, word uint32, shift int) {
	at = headerSize + index/4*3
	return at, uint32(s[at]) | uint32(s[at+1])<<8 | uint32(s[at+2])<<16, index % 4 * registerBits
}

func (s Sketch) register(index int) uint8 {
	_, word, shift := s.word(index)
	return uint8(word >> shift & registerMask)
}

func (s Sketch) raiseDense(index int, rank uint8) (changed bool) {
	if s.register(index) >= rank {
		return false
	}
	at, word, shift := s.word(index)
	word = word&^(registerMask<<shift) | uint32(rank)<<shift
	s[at], s[at+1], s[at+2] = byte(word), byte(word>>8), byte(word>>16)
	return true
}

func (s *Sketch) makeDense() error {
	if s.Dense() {
		return nil
	}
	var u Union
	if err := u.Include(*s); err != nil {
		return err
	}
	expanded := make(Sketch, denseSize)
	copy(expanded, (*s)[:headerSize])
	expanded[formAt] = dense
	for i, rank := range &u.registers {
		expanded.raiseDense(i, rank)
	}
	*s = expanded
	return nil
}
