package store

// Entry is what the keyspace holds for a key. Change one only after getting it
// from Keyspace.Modify or Keyspace.Insert.
//
// Most keys are small strings that never expire, so those are held inline and
// everything else is a pointer away.
type Entry struct {
	bytes []byte
	extra *extra
	// Access is when, or how often, the key was used. Eviction owns it.
	Access uint32
	open   bool // being modified, so its size is left out of the keyspace's total
	edited bool // a string changed in place, which Valkey calls raw
}

type extra struct {
	value     Value // nil for a string
	expireAt  int64
	heapIndex int
}

// What an entry and its extra take up beside the key and the value.
const entryOverhead, extraOverhead = 72, 32

// Type returns the type of the value.
func (e *Entry) Type() Type {
	if e.isString() {
		return TypeString
	}
	return e.extra.value.Type()
}

// Value returns the value.
func (e *Entry) Value() Value {
	if e.isString() {
		return String(e.bytes)
	}
	return e.extra.value
}

// Encoding returns the name that OBJECT ENCODING gives.
func (e *Entry) Encoding() string {
	if e.edited {
		return "raw"
	}
	return e.Value().Encoding()
}

// Bytes returns a string's bytes. They are valid until the entry is next set.
func (e *Entry) Bytes() []byte { return e.bytes }

// ExpireAt returns when the key expires, in Unix milliseconds, or 0 for never.
func (e *Entry) ExpireAt() int64 {
	if e.extra == nil {
		return 0
	}
	return e.extra.expireAt
}

// Set replaces the value, and owns the new one. The expiry stays.
func (e *Entry) Set(value Value) {
	if s, ok := value.(String); ok {
		if e.fits(len(s)) {
			s = append(e.bytes[:0], s...)
		}
		e.setBytes(s)
		return
	}
	if e.extra == nil {
		e.extra = &extra{}
	}
	e.bytes, e.edited, e.extra.value = nil, false, value
}

// SetString replaces the value with a copy of s, in the same memory if it fits well.
func (e *Entry) SetString(s string) { setCopy(e, s) }

// SetBytes is SetString for bytes.
func (e *Entry) SetBytes(p []byte) { setCopy(e, p) }

func setCopy[S string | []byte](e *Entry, s S) {
	if !e.fits(len(s)) {
		e.bytes = nil
	}
	e.setBytes(append(e.bytes[:0], s...))
}

func (e *Entry) fits(length int) bool {
	const slack = 32
	return length <= cap(e.bytes) && cap(e.bytes) <= 2*length+slack
}

// Extend pads a string with zeros to at least the given length, and returns its
// bytes for changing in place.
func (e *Entry) Extend(length int) []byte {
	if missing := length - len(e.bytes); missing > 0 {
		e.bytes = append(e.bytes, make([]byte, missing)...)
	}
	e.edited = true
	return e.bytes
}

// Size estimates the bytes that the entry takes up, apart from its key.
func (e *Entry) Size() int {
	size := entryOverhead + cap(e.bytes)
	if e.extra != nil {
		size += extraOverhead
	}
	if !e.isString() {
		size += e.extra.value.Size()
	}
	return size
}

func (e *Entry) isString() bool { return e.extra == nil || e.extra.value == nil }

func (e *Entry) setBytes(p []byte) {
	e.bytes, e.edited = p, false
	if e.extra != nil {
		e.extra.value = nil
		e.dropUnusedExtra()
	}
}

func (e *Entry) dropUnusedExtra() {
	if e.extra.value == nil && e.extra.expireAt == 0 {
		e.extra = nil
	}
}
