package command

func bitmapSpecs() []Spec {
	return []Spec{
		{
			Name: "bitcount", Arity: -2, Since: "2.6.0", Flags: ReadOnly, Categories: CatBitmap,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "bitfield", Arity: -2, Since: "3.2.0", Flags: Write | DenyOOM, Categories: CatBitmap,
			Keys: []KeySpec{{Flags: RW | Update | Access | VariableFlags, Index: 1}}, findKeys: bitfieldKeys,
		},
		{
			Name: "bitfield_ro", Arity: -2, Since: "6.0.0", Flags: ReadOnly | Fast, Categories: CatBitmap,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "bitop", Arity: -4, Since: "2.6.0", Flags: Write | DenyOOM, Categories: CatBitmap,
			Keys: []KeySpec{{Flags: OW | Update, Index: 2}, {Flags: RO | Access, Index: 3, Last: -1}},
		},
		{
			Name: "bitpos", Arity: -3, Since: "2.8.7", Flags: ReadOnly, Categories: CatBitmap,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "getbit", Arity: 3, Since: "2.2.0", Flags: ReadOnly | Fast, Categories: CatBitmap,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "setbit", Arity: 4, Since: "2.2.0", Flags: Write | DenyOOM, Categories: CatBitmap,
			Keys: []KeySpec{{Flags: RW | Access | Update, Index: 1}},
		},
	}
}
