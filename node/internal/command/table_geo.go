package command

func geoSpecs() []Spec {
	return []Spec{
		{
			Name: "geoadd", Arity: -5, Since: "3.2.0", Flags: Write | DenyOOM, Categories: CatGeo,
			Keys: []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "geodist", Arity: -4, Since: "3.2.0", Flags: ReadOnly, Categories: CatGeo,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "geohash", Arity: -2, Since: "3.2.0", Flags: ReadOnly, Categories: CatGeo,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "geopos", Arity: -2, Since: "3.2.0", Flags: ReadOnly, Categories: CatGeo,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "georadius", Arity: -6, Since: "3.2.0", Flags: Write | DenyOOM, Categories: CatGeo,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}, {Flags: OW | Update, Index: 6, Keyword: "STORE"}, {Flags: OW | Update, Index: 6, Keyword: "STOREDIST"}}, findKeys: geoRadiusKeys,
		},
		{
			Name: "georadius_ro", Arity: -6, Since: "3.2.10", Flags: ReadOnly, Categories: CatGeo,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "georadiusbymember", Arity: -5, Since: "3.2.0", Flags: Write | DenyOOM, Categories: CatGeo,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}, {Flags: OW | Update, Index: 5, Keyword: "STORE"}, {Flags: OW | Update, Index: 5, Keyword: "STOREDIST"}}, findKeys: geoRadiusKeys,
		},
		{
			Name: "georadiusbymember_ro", Arity: -5, Since: "3.2.10", Flags: ReadOnly, Categories: CatGeo,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "geosearch", Arity: -7, Since: "6.2.0", Flags: ReadOnly, Categories: CatGeo,
			Keys: []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "geosearchstore", Arity: -8, Since: "6.2.0", Flags: Write | DenyOOM, Categories: CatGeo,
			Keys: []KeySpec{{Flags: OW | Update, Index: 1}, {Flags: RO | Access, Index: 2}},
		},
	}
}
