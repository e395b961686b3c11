package store

import "unsafe"

// Entry is what the keyspace holds for a key. Change one only after getting it
// from Keyspace.Modify or Keyspace.Insert, and never copy one.
//
// Most keys are short strings that never expire, so those lie in the tail of the
// entry's Item, and everything else is a pointer away.
type Entry struct {
	extra *extra
	// Access is when, or how often, the key was used. Eviction owns it.
	Access uint32
	// The room for a short string starts that many bytes after the entry does.
	start, room, length uint8
	state               entryState
}

type entryState uint8

const (
	// open says that it is being modified, so its size is left out of the keyspace's total.
	open entryState = 1 << iota
	// edited marks a string that was changed in place, which Valkey calls raw.
	edited
)

type extra struct {
	value     Value // nil for a short string
	expireAt  int64
	heapIndex int
}

// What an entry, its extra and a longString take up beside the key and the value.
const entryOverhead, extraOverhead, longStringOverhead = 40, 32, 32

// furnish gives a new entry the rest of its item's tail.
func (e *Entry) furnish(beside []byte) {
	if len(beside) > 0 {
		e.start = uint8(uintptr(unsafe.Pointer(&beside[0])) - uintptr(unsafe.Pointer(e)))
		e.room = uint8(len(beside))
	}
}

func (e *Entry) shortString() []byte {
	return unsafe.Slice((*byte)(unsafe.Add(unsafe.Pointer(e), e.start)), e.room)[:e.length]
}

// held returns nil for a short string.
func (e *Entry) held() Value {
	if e.extra == nil {
		return nil
	}
	return e.extra.value
}

// Type returns the type of the value.
func (e *Entry) Type() Type {
	if value := e.held(); value != nil {
		return value.Type()
	}
	return TypeString
}

// Value returns the value.
func (e *Entry) Value() Value {
	switch value := e.held().(type) {
	case nil, *longString:
		return String(e.Bytes())
	default:
		return value
	}
}

// Encoding returns the name that OBJECT ENCODING gives.
func (e *Entry) Encoding() string {
	if e.state&edited != 0 {
		return "raw"
	}
	return e.Value().Encoding()
}

// Bytes returns a string's bytes for reading. They are valid until the entry is next set.
func (e *Entry) Bytes() []byte {
	if long, is := e.held().(*longString); is {
		return long.String
	}
	return e.shortString()
}

// ExpireAt returns when the key expires, in Unix milliseconds, or 0 for never.
func (e *Entry) ExpireAt() int64 {
	if e.extra == nil {
		return 0
	}
	return e.extra.expireAt
}

// Set replaces the value, and owns the new one. The expiry stays.
func (e *Entry) Set(value Value) {
	switch s, isString := value.(String); {
	case !isString:
		e.hold(value)
	case len(s) <= int(e.room):
		setCopy(e, []byte(s))
	default:
		// One this large may come from another key, which shared it.
		e.hold(&longString{s, s.Size() >= Huge})
	}
}

// SetString replaces the value with a copy of s, in the same memory if it fits well.
func (e *Entry) SetString(s string) { setCopy(e, s) }

// SetBytes is SetString for bytes.
func (e *Entry) SetBytes(p []byte) { setCopy(e, p) }

// ShareString is SetString that keeps s itself, and so all that s is a part of.
func (e *Entry) ShareString(s string) {
	e.hold(&longString{unsafe.Slice(unsafe.StringData(s), len(s)), true})
}

func setCopy[S string | []byte](e *Entry, s S) {
	long, _ := e.held().(*longString)
	switch {
	case len(s) <= int(e.room):
		e.hold(nil)
		e.length = uint8(len(s))
		copy(e.shortString(), s)
	case long != nil && long.fits(len(s)):
		long.String = append(long.String[:0], s...)
		e.state &^= edited
	default:
		e.hold(&longString{String: append(String(nil), s...)})
	}
}

// Extend pads a string with zeros to at least the given length, and returns its
// bytes for changing in place.
func (e *Entry) Extend(length int) []byte {
	text := e.Bytes()
	missing := max(length-len(text), 0)
	switch long, _ := e.held().(*longString); {
	case long == nil && length <= int(e.room):
		e.length = uint8(len(append(text, make([]byte, missing)...)))
	case long == nil || long.shared:
		e.hold(&longString{String: append(make(String, 0, len(text)+missing), text...)[:len(text)+missing]})
	default:
		long.String = append(long.String, make([]byte, missing)...)
	}
	e.state |= edited
	return e.Bytes()
}

// Size estimates the bytes that the entry takes up, apart from its key.
func (e *Entry) Size() int {
	size := entryOverhead + int(e.room)
	if e.extra != nil {
		size += extraOverhead
	}
	if value := e.held(); value != nil {
		size += value.Size()
	}
	return size
}

// hold puts a value behind the entry's pointer, or with nil makes it an empty short string.
func (e *Entry) hold(value Value) {
	e.length, e.state = 0, e.state&^edited
	switch {
	case e.extra != nil:
		e.extra.value = value
		e.dropUnusedExtra()
	case value != nil:
		e.extra = &extra{value: value}
	}
}

func (e *Entry) dropUnusedExtra() {
	if e.extra.value == nil && e.extra.expireAt == 0 {
		e.extra = nil
	}
}
