package command

func bitmapSpecs() []Spec {
	return []Spec{
		{
			Name: "bitcount", Arity: -2, Since: "2.6.0", Flags: ReadOnly, Categories: CatBitmap,
			Summary: "Counts the 1 bits in a string or a part of it.",
			Syntax:  "key [start:integer [end:integer [BYTE | BIT]]]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "bitfield", Arity: -2, Since: "3.2.0", Flags: Write | DenyOOM, Categories: CatBitmap,
			Summary: "Reads, writes and adds to integers of any width packed in a string.",
			Syntax:  "key [GET encoding offset:integer | [OVERFLOW (WRAP | SAT | FAIL)] (SET encoding offset:integer value:integer | INCRBY encoding offset:integer increment:integer)]...",
			Keys:    []KeySpec{{Flags: RW | Update | Access | VariableFlags, Index: 1}}, findKeys: bitfieldKeys,
		},
		{
			Name: "bitfield_ro", Arity: -2, Since: "6.0.0", Flags: ReadOnly | Fast, Categories: CatBitmap,
			Summary: "Reads integers of any width packed in a string.",
			Syntax:  "key [GET encoding offset:integer]...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "bitop", Arity: -4, Since: "2.6.0", Flags: Write | DenyOOM, Categories: CatBitmap,
			Summary: "Combines strings bit by bit into a key.",
			Syntax:  "(AND | OR | XOR | NOT | DIFF | DIFF1 | ANDOR | ONE) destkey:key key...",
			Keys:    []KeySpec{{Flags: OW | Update, Index: 2}, {Flags: RO | Access, Index: 3, Last: -1}},
		},
		{
			Name: "bitpos", Arity: -3, Since: "2.8.7", Flags: ReadOnly, Categories: CatBitmap,
			Summary: "Finds the first 0 or 1 bit.",
			Syntax:  "key bit:integer [start:integer [end:integer [BYTE | BIT]]]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "getbit", Arity: 3, Since: "2.2.0", Flags: ReadOnly | Fast, Categories: CatBitmap,
			Summary: "Reads one bit.",
			Syntax:  "key offset:integer",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "setbit", Arity: 4, Since: "2.2.0", Flags: Write | DenyOOM, Categories: CatBitmap,
			Summary: "Writes one bit and gives the old one.",
			Syntax:  "key offset:integer value:integer",
			Keys:    []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
	}
}
