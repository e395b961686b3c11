package command

func geoSpecs() []Spec {
	return []Spec{
		{
			Name: "geoadd", Arity: -5, Since: "3.2.0", Flags: Write | DenyOOM, Categories: CatGeo,
			Summary: "Adds places to a geo index.",
			Syntax:  "key [NX | XX] [CH] (longitude:double latitude:double member)...",
			Keys:    []KeySpec{{Flags: RW | Update, Index: 1}},
		},
		{
			Name: "geodist", Arity: -4, Since: "3.2.0", Flags: ReadOnly, Categories: CatGeo,
			Summary: "Measures between two places.",
			Syntax:  "key member1 member2 [M | KM | FT | MI]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "geohash", Arity: -2, Since: "3.2.0", Flags: ReadOnly, Categories: CatGeo,
			Summary: "Gives the geohashes of places.",
			Syntax:  "key [member]...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "geopos", Arity: -2, Since: "3.2.0", Flags: ReadOnly, Categories: CatGeo,
			Summary: "Gives the coordinates of places.",
			Syntax:  "key [member]...",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "georadius", Arity: -6, Since: "3.2.0", Flags: Write | DenyOOM, Categories: CatGeo,
			Summary: "Finds the places around a point.",
			Syntax:  "key longitude:double latitude:double radius:double (M | KM | FT | MI) [WITHCOORD] [WITHDIST] [WITHHASH] [COUNT count:integer [ANY]] [ASC | DESC] [STORE key | STOREDIST key]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}, {Flags: OW | Update, Index: 6, Keyword: "STORE"}, {Flags: OW | Update, Index: 6, Keyword: "STOREDIST"}}, findKeys: geoRadiusKeys,
		},
		{
			Name: "georadius_ro", Arity: -6, Since: "3.2.10", Flags: ReadOnly, Categories: CatGeo,
			Summary: "GEORADIUS without STORE.",
			Syntax:  "key longitude:double latitude:double radius:double (M | KM | FT | MI) [WITHCOORD] [WITHDIST] [WITHHASH] [COUNT count:integer [ANY]] [ASC | DESC]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "georadiusbymember", Arity: -5, Since: "3.2.0", Flags: Write | DenyOOM, Categories: CatGeo,
			Summary: "Finds the places around a place.",
			Syntax:  "key member radius:double (M | KM | FT | MI) [WITHCOORD] [WITHDIST] [WITHHASH] [COUNT count:integer [ANY]] [ASC | DESC] [STORE key | STOREDIST key]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}, {Flags: OW | Update, Index: 5, Keyword: "STORE"}, {Flags: OW | Update, Index: 5, Keyword: "STOREDIST"}}, findKeys: geoRadiusKeys,
		},
		{
			Name: "georadiusbymember_ro", Arity: -5, Since: "3.2.10", Flags: ReadOnly, Categories: CatGeo,
			Summary: "GEORADIUSBYMEMBER without STORE.",
			Syntax:  "key member radius:double (M | KM | FT | MI) [WITHCOORD] [WITHDIST] [WITHHASH] [COUNT count:integer [ANY]] [ASC | DESC]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "geosearch", Arity: -7, Since: "6.2.0", Flags: ReadOnly, Categories: CatGeo,
			Summary: "Finds the places in a circle or a box.",
			Syntax:  "key (FROMMEMBER member | FROMLONLAT longitude:double latitude:double) (BYRADIUS radius:double (M | KM | FT | MI) | BYBOX width:double height:double (M | KM | FT | MI)) [ASC | DESC] [COUNT count:integer [ANY]] [WITHCOORD] [WITHDIST] [WITHHASH]",
			Keys:    []KeySpec{{Flags: RO | Access, Index: 1}},
		},
		{
			Name: "geosearchstore", Arity: -8, Since: "6.2.0", Flags: Write | DenyOOM, Categories: CatGeo,
			Summary: "Saves the places in a circle or a box under a key.",
			Syntax:  "destination:key source:key (FROMMEMBER member | FROMLONLAT longitude:double latitude:double) (BYRADIUS radius:double (M | KM | FT | MI) | BYBOX width:double height:double (M | KM | FT | MI)) [ASC | DESC] [COUNT count:integer [ANY]] [STOREDIST]",
			Keys:    []KeySpec{{Flags: OW | Update, Index: 1}, {Flags: RO | Access, Index: 2}},
		},
	}
}
