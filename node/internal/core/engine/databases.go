package engine

import (
	"fmt"
	"math"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// One database is current at any time: that of the running command's session, and
// otherwise 0. Keys, notifications and effects all belong to it, so a handler
// need not know of databases. In makes another one current.

// ErrNoSuchDatabase is the reply to a number beyond the node's databases.
const ErrNoSuchDatabase resp.Error = "ERR DB index is out of range"

// numberedKey is a key and the database that it is in.
type numberedKey struct {
	database int
	key      string
}

// Database returns the number of the current database.
func (e *Engine) Database() int { return e.database }

// In runs f with a database current. An entry that was got for changing must not be changed across it.
func (e *Engine) In(database int, f func()) {
	outer := e.enter(database)
	f()
	e.enter(outer)
}

// InEach runs f with each database current that holds keys.
func (e *Engine) InEach(f func()) {
	for number := range e.Databases.All() {
		e.In(number, f)
	}
}

// In is [Engine.In].
func (c *Call) In(database int, f func()) { c.engine.In(database, f) }

// Databases returns the raw data of all databases.
func (c *Call) Databases() *store.Databases { return c.engine.Databases }

// enter makes a database current, and returns the one that was.
func (e *Engine) enter(database int) (outer int) {
	if outer = e.database; database != outer {
		e.switchTo(database)
	}
	return outer
}

func (e *Engine) switchTo(database int) {
	e.Keyspace.Settle() // as the end of a unit settles only the current one
	e.database, e.Keyspace = database, e.Databases.Open(database)
}

// DatabaseArg parses an argument as the number of one of the node's databases.
func (c *Call) DatabaseArg(i int) (int, error) {
	number, err := c.IntBetween(i, math.MinInt32, math.MaxInt32)
	if err != nil {
		return 0, err
	}
	return int(number), c.CheckDatabase(int(number))
}

// CheckDatabase returns ErrNoSuchDatabase if the node lacks a database.
func (c *Call) CheckDatabase(number int) error {
	if c.Config.HasDatabase(number) {
		return nil
	}
	if tell := c.Origin().Session.OnLackingDatabase; tell != nil {
		tell(fmt.Errorf("it uses %w", c.Config.LackingDatabase(int64(number))))
	}
	return ErrNoSuchDatabase
}

// NextDatabase returns the one that the session's next command will run in, even if that is queued.
func (s *Session) NextDatabase() int {
	if s.tx.open {
		return s.tx.database
	}
	return s.Database
}

// databaseAfter returns the database that a session is in after a call that has yet to run.
func (c *Call) databaseAfter(before int) int {
	if c.Spec.Name == "select" {
		if number, err := c.IntBetween(1, 0, int64(c.Config.DatabaseCount())-1); err == nil {
			return int(number)
		}
	}
	return before
}

// crossesDatabases reports whether a call in cluster mode would write to another database than its own.
func (c *Call) crossesDatabases(own int) bool {
	if !c.Has(flavor.ClusterDatabases) {
		return false
	}
	if c.Spec.Name != "copy" {
		return c.Spec.Name == "move"
	}
	for i := 3; i+1 < len(c.Args); i++ {
		if c.Is(i, "db") && c.Args[i+1] != strconv.Itoa(own) {
			return true
		}
	}
	return false
}

// Replace swaps in other data, as a flush and a full sync do. The old is left
// whole for any snapshot that is still reading it.
func (e *Engine) Replace(databases *store.Databases) {
	e.install(databases)
	e.Hooks.Flushed.Tell()
}

// FlushAll empties every database.
func (e *Engine) FlushAll() { e.Replace(store.NewDatabases(e.Config.HashSeed)) }

// SwapDatabases exchanges the keys of two databases. Clients stay with their numbers.
func (e *Engine) SwapDatabases(a, b int) { e.install(e.Databases.Swapped(a, b)) }

func (e *Engine) install(databases *store.Databases) {
	e.Keyspace.Settle()
	for at := range e.watchers {
		if before, after := e.Databases.Find(at.database, at.key), databases.Find(at.database, at.key); before != after {
			e.replaceWatched(at, before, after)
		}
	}
	e.Databases, e.Keyspace = databases, databases.Open(e.database)
	for at := range e.blocked.byKey {
		e.blocked.signal(at)
	}
}
