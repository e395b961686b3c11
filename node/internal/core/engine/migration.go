package engine

import (
	"crypto/subtle"
	"slices"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// InternalUser is the name under which a node of Redis 8 logs in to another,
// with the secret that their cluster shares.
const InternalUser = "internal connection"

// Annex is what a snapshot says of the imports whose keys it holds. Valkey has records for that, and Redis a field.
type Annex struct {
	Imports []store.Import
	Task    string
}

// LogInInternally is AUTH as InternalUser.
func (c *Call) LogInInternally(password string) error {
	secret := c.engine.Hooks.ClusterSecret
	switch {
	case secret == nil:
		return resp.Error("ERR Cannot authenticate as an internal connection on non-cluster instances")
	case subtle.ConstantTimeCompare([]byte(password), []byte(secret())) != 1:
		return resp.Error("WRONGPASS invalid internal password")
	}
	c.Session.Internal, c.Session.Authenticated = true, true
	return nil
}

// importRefusal is admit for what a migration's source sends. That is obeyed
// wherever its keys belong, but within this node's memory and the rights of the login.
func (e *Engine) importRefusal(c *Call) error {
	if s := c.Session; !s.Admin && !s.Internal {
		if c.Spec.Flags.Any(command.Protected) {
			return errNoDebug
		}
		if e.Hooks.Access != nil {
			if err := e.Hooks.Access.Authorize(c); err != nil {
				return err
			}
		}
	}
	if e.Config.MaxMemory > 0 && e.Hooks.MakeRoom != nil && !e.Hooks.MakeRoom() && c.Spec.Flags.Any(command.DenyOOM) {
		return ErrOOM
	}
	return nil
}

// ImportsPaused reports whether a pause holds back migrations to this node. The
// pause for an export does not, or two nodes that trade slots would wait for each other.
func (e *Engine) ImportsPaused() bool {
	others := e.pauses.by
	others[ByMigration] = NotPaused
	return slices.Max(others[:]) != NotPaused
}

// CountWrites has the current unit of change stand for so many writes that
// clients were promised, by this node or another.
func (e *Engine) CountWrites(n int) { e.effects.writes += n }

// migrationFlag is the letter in CLIENT LIST of a session of this kind.
func (s *Session) migrationFlag(kind Kind) byte {
	letters := "iE"
	if s.engine.Config.Flavor.Has(flavor.PulledMigration) {
		letters = "og"
	}
	return letters[kind-Importer]
}

// EmptySlots deletes the keys of some slots in all databases, and returns how many
// there were. It propagates nothing: that is for the command which stands for it.
func (e *Engine) EmptySlots(slots slotset.Set, class config.KeyspaceEvents) (count int) {
	muted := e.effects.muted
	e.MuteEffects(Everywhere)
	defer e.MuteEffects(muted)
	for at := range slots.All() {
		count += e.DiscardSlot(at, class)
	}
	return count
}
