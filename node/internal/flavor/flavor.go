// Package flavor describes each version of the server that a node can be. Code
// asks a Flavor named questions, and never compares versions.
//
// A version is a row in versions.go, which says how it differs from the one that
// it grew out of. A command, option, directive or field that no row adds is in
// every version. The package holds only data, and imports nothing of a node.
package flavor

import (
	"fmt"
	"slices"
	"strings"
)

// Flavor is a version of the server. The zero value is the default.
type Flavor uint8

// The versions.
const (
	Valkey80 Flavor = iota
	Valkey91
	Redis70
	Redis72
	Redis74
	Redis88
	// Count is the number of versions.
	Count

	Default = Valkey80
)

// String returns its name as --as takes it, such as "redis-7.2".
func (f Flavor) String() string {
	v := &versions[f]
	return fmt.Sprintf("%s-%d.%d", strings.ToLower(v.product), v.major, v.minor)
}

// Product is "Valkey" or "Redis".
func (f Flavor) Product() string { return versions[f].product }

// Release is the release that was studied, such as "7.2.11".
func (f Flavor) Release() string {
	v := &versions[f]
	return fmt.Sprintf("%d.%d.%d", v.major, v.minor, v.patch)
}

// RedisRelease is the release of Redis that it is, or tells clients that it matches.
func (f Flavor) RedisRelease() string {
	if matches := versions[f].matchesRedis; matches != "" {
		return matches
	}
	return f.Release()
}

// Has reports whether it behaves in a certain way.
func (f Flavor) Has(feature Feature) bool { return features[f][feature] }

// HasCommand reports whether it has a command such as "get" or "cluster|meet".
func (f Flavor) HasCommand(name string) bool { return !f.lacks(command, name) }

// HasOption reports whether a command takes an option. Both are in lower case.
func (f Flavor) HasOption(command, name string) bool {
	return !f.lacks(option, command+":"+name)
}

// LackedOptions returns the options of a command that only other versions have.
func (f Flavor) LackedOptions(command string) []string { return lackings[f]().options[command] }

// HasDirective reports whether it knows a directive by this name, in lower case.
func (f Flavor) HasDirective(name string) bool { return !f.lacks(directive, name) }

// Retired reports whether it has dropped a directive, which a file may then still hold.
func (f Flavor) Retired(name string) bool {
	return slices.Contains(strings.Fields(versions[f].drops.directives), name)
}

// HasInfoField reports whether INFO has a field.
func (f Flavor) HasInfoField(name string) bool { return !f.lacks(infoField, name) }

// HasClientField reports whether CLIENT LIST has a field.
func (f Flavor) HasClientField(name string) bool { return !f.lacks(clientField, name) }

// DefaultOf returns a directive's default, given the one in the table of directives.
func (f Flavor) DefaultOf(name, inTable string) string {
	if own, differs := versions[f].defaults[name]; differs {
		return own
	}
	return inTable
}

// Amendment says how a version describes some commands, where the command table differs.
type Amendment struct {
	// Commands are parted by spaces.
	Commands string
	// Arity is 0 if it is the same.
	Arity int
	// Since is the release that brought them, if that is another.
	Since string
	// Flags, Tips and FirstKey, the flags of the first key, are words to add and
	// to take away, as in "+noscript -blocking".
	Flags, Tips, FirstKey string
	// Syntax is empty if it is the same, but for the options that the version lacks.
	Syntax string
}

// Amendments returns those of the version. The caller must not change them.
func (f Flavor) Amendments() []Amendment { return versions[f].amendments }

// Format is a version of the RDB format, which snapshots and DUMP payloads are in.
type Format int

// Writes returns the format that it writes.
func (f Flavor) Writes() Format { return versions[f].writes }

// Reads reports whether it loads a format.
func (f Flavor) Reads(format Format) bool {
	v := &versions[f]
	return format >= 1 && format <= v.reads || format == v.writes
}
