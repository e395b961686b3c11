package interp

import (
	"iter"
	"math"
	"strconv"

	lua "github.com/yuin/gopher-lua"
)

// ValueSize is how many bytes an element of a table takes.
const ValueSize = 16

// sparse is a positive integer key that lies beyond a table's array part.
// gopher-lua would stretch the array to reach it, so that t[userID] = true could
// take a gigabyte, and #t would be userID. Under this type it goes to the hash part.
type sparse int

func (sparse) Type() lua.LValueType { return lua.LTNumber }
func (s sparse) String() string     { return strconv.Itoa(int(s)) }

// cleared stays under a sparse key that has been set to nil, so that a traversal
// which has just done that can tell in which part it is.
type cleared struct{}

func (cleared) Type() lua.LValueType { return lua.LTNil }
func (cleared) String() string       { return "nil" }

// position returns a key as a positive integer, if it is one.
func position(key lua.LValue) (i int, ok bool) {
	f, ok := key.(lua.LNumber)
	if !ok || !(f >= 1 && f <= math.MaxInt32) {
		return 0, false
	}
	return int(f), lua.LNumber(int(f)) == f
}

// NewTable returns a table with room for so many elements and fields.
func NewTable(elements, fields int) *lua.LTable {
	return (*lua.LState).CreateTable(nil, elements, fields)
}

// Record returns a table with one field.
func Record(name string, value lua.LValue) *lua.LTable {
	t := NewTable(0, 1)
	t.RawSetString(name, value)
	return t
}

// Get is rawget.
func Get(t *lua.LTable, key lua.LValue) lua.LValue {
	if i, ok := position(key); ok {
		return GetAt(t, i)
	}
	return t.RawGetH(key)
}

// GetAt is Get for an integer key.
func GetAt(t *lua.LTable, i int) lua.LValue {
	if i < 1 || i > math.MaxInt32 {
		return t.RawGetH(lua.LNumber(i))
	}
	if value := t.RawGetInt(i); value != lua.LNil {
		return value
	}
	if value := t.RawGetH(sparse(i)); value != (cleared{}) {
		return value
	}
	return lua.LNil
}

// Set is rawset.
func (c Call) Set(t *lua.LTable, key, value lua.LValue) {
	c.CheckWritable(t)
	if complaint := badKey(key); complaint != "" {
		c.Raise(lua.LString(complaint))
	}
	Put(t, key, value)
}

const errReadOnly = "Attempt to modify a readonly table"

// CheckWritable raises an error if the table is frozen.
func (c Call) CheckWritable(t *lua.LTable) {
	if c.frozen[t] {
		c.Raise(lua.LString(errReadOnly))
	}
}

func badKey(key lua.LValue) (complaint string) {
	if f, ok := key.(lua.LNumber); ok && math.IsNaN(float64(f)) {
		return "table index is NaN"
	}
	if key == lua.LNil {
		return "table index is nil"
	}
	return ""
}

// Put is Set for a table that is known to be writable, and a key that is known to be good.
func Put(t *lua.LTable, key, value lua.LValue) {
	if i, ok := position(key); ok {
		SetAt(t, i, value)
	} else {
		t.RawSetH(key, value)
	}
}

// SetAt is Set for an integer key, in a table that is known to be writable.
func SetAt(t *lua.LTable, i int, value lua.LValue) {
	switch length := t.Len(); {
	case i < 1 || i > math.MaxInt32:
		t.RawSetH(lua.LNumber(i), value)
	case i <= length:
		t.RawSetInt(i, value)
		// Len searches back through the nils at the end, so none may stay.
		for range length - t.Len() {
			t.Remove(0)
		}
	case value == lua.LNil:
		if t.RawGetH(sparse(i)) != lua.LNil {
			t.RawSetH(sparse(i), cleared{})
		}
	case i == length+1:
		takeSparse(t, i)
		t.RawSetInt(i, value)
		absorb(t)
	default:
		t.RawSetH(sparse(i), value)
	}
}

// InsertAt puts a value before element i, which is from 1 to the table's length.
func InsertAt(t *lua.LTable, i int, value lua.LValue) {
	takeSparse(t, t.Len()+1)
	t.Insert(i, value)
	absorb(t)
}

// RemoveAt takes out element i, which is from 1 to the table's length.
func RemoveAt(t *lua.LTable, i int) lua.LValue {
	value := t.RawGetInt(i)
	if i == t.Len() {
		SetAt(t, i, lua.LNil)
		return value
	}
	return t.Remove(i)
}

// absorb moves into the array part the sparse keys that it has grown to meet.
func absorb(t *lua.LTable) {
	for next := t.Len() + 1; GetAt(t, next) != lua.LNil; next++ {
		t.RawSetInt(next, takeSparse(t, next))
	}
}

func takeSparse(t *lua.LTable, i int) lua.LValue {
	value := t.RawGetH(sparse(i))
	if value != lua.LNil {
		t.RawSetH(sparse(i), lua.LNil)
	}
	return value
}

// Next is Lua's next. It gives the array part, and then the other keys in the
// order in which they were first set.
func Next(t *lua.LTable, key lua.LValue) (nextKey, value lua.LValue) {
	if i, ok := position(key); ok && i > t.Len() {
		switch {
		case t.RawGetH(sparse(i)) != lua.LNil:
			key = sparse(i)
		case t.Len() > 0: // the array part has shrunk under the traversal
			key = lua.LNumber(t.Len())
		default:
			key = lua.LNil
		}
	}
	for key, value = t.Next(key); value == (cleared{}); {
		key, value = t.Next(key)
	}
	if i, ok := key.(sparse); ok {
		key = lua.LNumber(i)
	}
	return key, value
}

// All iterates as Next does.
func All(t *lua.LTable) iter.Seq2[lua.LValue, lua.LValue] {
	return func(yield func(key, value lua.LValue) bool) {
		for key, value := Next(t, lua.LNil); key != lua.LNil && yield(key, value); {
			key, value = Next(t, key)
		}
	}
}
