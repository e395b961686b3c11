package command

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
)

// KeyFlags say what a command does with a key.
type KeyFlags uint16

// The key flags, in the order in which COMMAND lists them.
const (
	RO KeyFlags = 1 << iota
	RW
	OW
	RM
	Access
	Update
	Insert
	Delete
	// NotKey marks a shard channel, which is routed as a key is.
	NotKey
	Incomplete
	VariableFlags
)

// Names returns the names that COMMAND shows.
func (f KeyFlags) Names() []string {
	return bitNames(f, "RO RW OW RM access update insert delete not_key incomplete variable_flags")
}

// KeySpec finds one run of keys among a command's arguments.
type KeySpec struct {
	Flags KeyFlags
	// Index is where the run begins, or 0 if no rule can say. With a Keyword it
	// is where the search for that word begins, counting from the end if negative.
	Index   int
	Keyword string
	// Counted means that the run begins with the number of keys.
	Counted bool
	// Last is the last key, counting from the first, or from the end if negative.
	Last int
	// Step is the distance between keys. 0 means 1.
	Step int
	// Limit, if set, takes only that fraction of the remaining arguments.
	Limit int
}

// Key is one key among a command's arguments.
type Key struct {
	Index int
	Flags KeyFlags
}

// AppendKeys appends the keys among args, which fit the arity. It appends none
// if the arguments are too malformed to tell.
func (s *Spec) AppendKeys(dst []Key, args []string) []Key {
	if s.findKeys != nil {
		return s.findKeys(dst, args)
	}
	start := len(dst)
	for i := range s.Keys {
		spec := &s.Keys[i]
		first, last, ok := spec.locate(args)
		if !ok {
			return dst[:start]
		}
		for at := first; at <= last; at += max(spec.Step, 1) {
			dst = append(dst, Key{at, spec.Flags})
		}
	}
	return dst
}

func (k *KeySpec) locate(args []string) (first, last int, ok bool) {
	first = k.Index
	if k.Keyword != "" {
		found := indexFold(args[min(first, len(args)-1):len(args)-1], k.Keyword)
		if found < 0 {
			return 0, -1, true
		}
		first += found + 1
	}
	switch {
	case first >= len(args): // a run that goes on to the end may be empty
		return 0, -1, k.Last < 0
	case k.Counted:
		count, ok := number.ParseInt(args[first])
		step := max(k.Step, 1)
		return first + 1, first + int(count)*step, ok && count >= 0 && count <= int64((len(args)-first-1)/step)
	case k.Last >= 0:
		last = first + k.Last
	case k.Limit > 0:
		last = first + (len(args)-first)/k.Limit + k.Last
	default:
		last = len(args) + k.Last
	}
	return first, last, last < len(args)
}

func indexFold(args []string, word string) int {
	return slices.IndexFunc(args, func(arg string) bool { return strings.EqualFold(arg, word) })
}

func setKeys(dst []Key, args []string) []Key {
	if indexFold(args[3:], "get") >= 0 {
		return append(dst, Key{1, RW | Access | Update})
	}
	return append(dst, Key{1, OW | Update})
}

func delExKeys(dst []Key, args []string) []Key {
	if len(args) > 2 {
		return append(dst, Key{1, RW | Delete})
	}
	return append(dst, Key{1, RM | Delete})
}

func bitfieldKeys(dst []Key, args []string) []Key {
	for rest := args[2:]; len(rest) > 0; {
		switch {
		case len(rest) >= 3 && strings.EqualFold(rest[0], "get"):
			rest = rest[3:]
		case len(rest) >= 2 && strings.EqualFold(rest[0], "overflow"):
			rest = rest[2:]
		default:
			return append(dst, Key{1, RW | Access | Update})
		}
	}
	return append(dst, Key{1, RO | Access})
}

func sourceKey(dst []Key, _ []string) []Key { return append(dst, Key{1, RO | Access}) }

func sortKeys(dst []Key, args []string) []Key {
	store := 0
	for i := 2; i < len(args)-1; i++ {
		switch strings.ToLower(args[i]) {
		case "limit":
			i += 2
		case "get", "by":
			i++
		case "store":
			store = i + 1
		}
	}
	return withDestination(sourceKey(dst, args), store)
}

func geoRadiusKeys(dst []Key, args []string) []Key {
	store := 0
	for i := 5; i < len(args)-1; i++ {
		if strings.EqualFold(args[i], "store") || strings.EqualFold(args[i], "storedist") {
			i++
			store = i
		}
	}
	return withDestination(sourceKey(dst, args), store)
}

// streamKeys finds none unless every key has its ID, so that the client hears of that mistake.
func streamKeys(dst []Key, args []string) []Key {
	for i := 1; i < len(args); i++ {
		switch strings.ToLower(args[i]) {
		case "noack":
		case "block", "count":
			i++
		case "group":
			i += 2
		case "streams":
			if rest := len(args) - i - 1; rest%2 == 0 {
				for key := range rest / 2 {
					dst = append(dst, Key{i + 1 + key, RO | Access})
				}
			}
			return dst
		default:
			return dst
		}
	}
	return dst
}

func withDestination(dst []Key, index int) []Key {
	if index == 0 {
		return dst
	}
	return append(dst, Key{index, OW | Update})
}

func migrateKeys(dst []Key, args []string) []Key {
	const flags = RW | Access | Delete
	for i := 6; i < len(args); i++ {
		switch strings.ToLower(args[i]) {
		case "auth":
			i++
		case "auth2":
			i += 2
		case "keys":
			for i++; i < len(args) && args[3] == ""; i++ {
				dst = append(dst, Key{i, flags})
			}
			return dst
		}
	}
	return append(dst, Key{3, flags})
}
