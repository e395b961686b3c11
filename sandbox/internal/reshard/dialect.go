package reshard

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
)

// Dialect is a way of moving slots atomically.
type Dialect uint8

// The dialects.
const (
	noDialect Dialect = iota
	// Pushed is Valkey's. The source runs it, beside any others, and gives up at the first failure.
	Pushed
	// Pulled is Redis's. The target runs one at a time, and tries again, with whoever
	// serves the slots by then, until it is cancelled.
	Pulled
)

// dialectOf knows a version's dialect by a directive that tunes it.
func dialectOf(version string) Dialect {
	switch cfg, err := node.DefaultConfigAs(version); {
	case err != nil:
	case cfg.Has("slot-migration-max-failover-repl-bytes"):
		return Pushed
	case cfg.Has("cluster-slot-migration-write-pause-timeout"):
		return Pulled
	}
	return noDialect
}

// Dialect returns the one that both ends of the leg speak.
func (l Leg) Dialect() (Dialect, error) {
	dialect := dialectOf(l.Source.As)
	switch other := dialectOf(l.Target.As); {
	case dialect == noDialect:
		return noDialect, lacksDialect(l.Source, other)
	case other == noDialect:
		return noDialect, lacksDialect(l.Target, dialect)
	case dialect != other:
		return noDialect, fmt.Errorf("%d is %s and %d is %s, and neither speaks the other's atomic slot migration: run both with the same --as",
			l.Source.Port, l.Source.As, l.Target.Port, l.Target.As)
	}
	return dialect, nil
}

// lacksDialect names the versions that would suit the other end.
func lacksDialect(m *Member, other Dialect) error {
	suitable := slices.DeleteFunc(node.Versions(), func(version string) bool {
		dialect := dialectOf(version)
		return dialect == noDialect || other != noDialect && dialect != other
	})
	return fmt.Errorf("%d is %s, which has no atomic slot migration: use --as %s, or leave out --atomic", m.Port, m.As, strings.Join(suitable, " or "))
}

// Start returns the command that begins a migration, for the node that runs it.
func (d Dialect) Start(slots []slot.Range, targetID string) []string {
	var bounds []string
	for _, r := range slots {
		bounds = append(bounds, strconv.Itoa(r[0]), strconv.Itoa(r[1]))
	}
	if d == Pulled {
		return append([]string{"CLUSTER", "MIGRATION", "IMPORT"}, bounds...)
	}
	return slices.Concat([]string{"CLUSTER", "MIGRATESLOTS", "SLOTSRANGE"}, bounds, []string{"NODE", targetID})
}

// Cancel returns the command that ends all that a node runs.
func (d Dialect) Cancel() []string {
	if d == Pulled {
		return []string{"CLUSTER", "MIGRATION", "CANCEL", "ALL"}
	}
	return []string{"CLUSTER", "CANCELSLOTMIGRATIONS"}
}

// HoldBack returns the command that keeps a source, in either dialect, from
// pausing its writes for a handover, or that lets it again.
func HoldBack(on bool) []string {
	return []string{"DEBUG", "SLOTMIGRATION", "PREVENT-PAUSE", map[bool]string{false: "0", true: "1"}[on]}
}
