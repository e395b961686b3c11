package rdb

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

// Redis and Valkey share the versions up to lastShared. Redis has those from there
// to firstValkey. Each gives its own meaning to the types and opcodes that have come since.
const (
	lastShared  flavor.Format = 11
	firstValkey flavor.Format = 80

	firstDisputed, lastDisputed = 22, 243
)

// head returns the first HeadSize bytes of a file.
func head(format flavor.Format) []byte {
	if format >= firstValkey {
		return fmt.Appendf(nil, "%s%03d", valkeyMagic, format)
	}
	return fmt.Appendf(nil, "%s%04d", redisMagic, format)
}

func parseHead(text string) (format flavor.Format, ok bool) {
	number, err := strconv.ParseUint(strings.TrimPrefix(strings.TrimPrefix(text, redisMagic), valkeyMagic), 10, 16)
	format = flavor.Format(number)
	return format, err == nil && text == string(head(format))
}

// attempts reports whether a node tries to load a format.
func attempts(cfg *config.Config, format flavor.Format) bool {
	return cfg.Flavor.Reads(format) || format > 0 && cfg.RDBVersionCheck == config.VersionRelaxed
}

// Readers returns the versions that load a format.
func Readers(format flavor.Format) flavor.Choice {
	return flavor.Where(func(f flavor.Flavor) bool { return f.Reads(format) })
}

// Unreadable describes a format that a version does not read, and says which does.
func Unreadable(f flavor.Flavor, format flavor.Format) string {
	if readers := Readers(format); readers != nil {
		return fmt.Sprintf("version %d, which %v cannot read: %s", format, f, readers.Advice())
	}
	return fmt.Sprintf("version %d, which no server that shardlab knows can read", format)
}

// foreign reports whether a type or an opcode means in this format what it does not mean to the node.
func foreign(cfg *config.Config, format flavor.Format, code byte) bool {
	return cfg.Flavor.Writes() >= firstValkey && format < firstValkey && code >= firstDisputed && code <= lastDisputed
}

// ForReplica returns the format that a node sends to a replica of a major release, which is 0 if
// that is not known. Valkey goes back to what it shares with Redis for one that may not read its own.
func ForReplica(f flavor.Flavor, major int) flavor.Format {
	const firstToReadValkeys = 9
	if f.Writes() >= firstValkey && major < firstToReadValkeys {
		return lastShared
	}
	return f.Writes()
}

// HoldsFieldExpiry reports whether a format can say when a hash's fields expire.
func HoldsFieldExpiry(format flavor.Format) bool { return format > lastShared }
