// Package command is the command table: the arity, flags, keys and ACL
// categories of every command. Dispatch, routing, ACLs, scripts and COMMAND all
// read it. The handlers are in the packages below it, one for each family.
package command

import "strings"

// Spec describes a command or a subcommand.
type Spec struct {
	// Name is in lower case. A subcommand's has the form "cluster|meet".
	Name string
	// Arity counts the name too. A negative one is a minimum.
	Arity      int
	Flags      Flags
	Categories Categories
	Keys       []KeySpec
	// Tips tell cluster clients where to send it and how to merge the replies.
	Tips    []string
	Since   string
	Summary string
	// Syntax gives the arguments in the form that ParseSyntax reads.
	Syntax      string
	Subcommands []Spec

	// ID numbers the specs from 0, so that per-node data can be kept in slices.
	ID     int
	Group  string
	Parent *Spec
	// findKeys takes over where Keys cannot tell the whole truth.
	findKeys func(dst []Key, args []string) []Key
	children map[string]*Spec
}

// Accepts reports whether the arity allows that many arguments.
func (s *Spec) Accepts(args int) bool { return args == s.Arity || s.Arity < 0 && args >= -s.Arity }

// Flags say how a command behaves.
type Flags uint32

// The flags, in the order in which COMMAND lists them.
const (
	Write Flags = 1 << iota
	ReadOnly
	DenyOOM
	Admin
	PubSub
	NoScript
	Blocking
	Loading
	Stale
	SkipMonitor
	SkipSlowlog
	Asking
	Fast
	NoAuth
	NoMandatoryKeys
	NoAsyncLoading
	NoMulti
	MovableKeys
	AllowBusy
	// COMMAND does not show the rest.
	MayReplicate
	Protected
	TouchesArbitraryKeys
	// Unbuilt commands are described, and answer that they are not implemented.
	Unbuilt
)

// Any reports whether any of the given flags is set.
func (f Flags) Any(flags Flags) bool { return f&flags != 0 }

// Names returns the names that COMMAND shows.
func (f Flags) Names() []string {
	return bitNames(f, "write readonly denyoom admin pubsub noscript blocking loading stale skip_monitor "+
		"skip_slowlog asking fast no_auth no_mandatory_keys no_async_loading no_multi movablekeys allow_busy")
}

// Categories are the groups that ACL rules name.
type Categories uint32

// The categories, in the order in which ACL CAT lists them.
const (
	CatKeyspace Categories = 1 << iota
	CatRead
	CatWrite
	CatSet
	CatSortedSet
	CatList
	CatHash
	CatString
	CatArray
	CatBitmap
	CatHyperLogLog
	CatGeo
	CatStream
	CatPubSub
	CatAdmin
	CatFast
	CatSlow
	CatBlocking
	CatDangerous
	CatConnection
	CatTransaction
	CatScripting
)

// Names returns the names, without their "@".
func (c Categories) Names() []string {
	return bitNames(c, "keyspace read write set sortedset list hash string array bitmap hyperloglog geo stream "+
		"pubsub admin fast slow blocking dangerous connection transaction scripting")
}

// impliedCategories returns those that follow from the flags.
func (s *Spec) impliedCategories() Categories {
	var implied Categories
	for flag, categories := range map[Flags]Categories{
		Write: CatWrite, Admin: CatAdmin | CatDangerous, PubSub: CatPubSub, Fast: CatFast, Blocking: CatBlocking,
	} {
		if s.Flags.Any(flag) {
			implied |= categories
		}
	}
	if s.Flags.Any(ReadOnly) && s.Categories&CatScripting == 0 {
		implied |= CatRead
	}
	if !s.Flags.Any(Fast) {
		implied |= CatSlow
	}
	return implied
}

func bitNames[T ~uint16 | ~uint32](set T, names string) []string {
	var chosen []string
	for i, name := range strings.Fields(names) {
		if set&(1<<i) != 0 {
			chosen = append(chosen, name)
		}
	}
	return chosen
}
