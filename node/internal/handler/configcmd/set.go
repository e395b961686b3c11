package configcmd

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// change is one pair of CONFIG SET's arguments.
type change struct {
	*config.Directive
	// spelling is the name, or the older one, that the client used.
	spelling, value string
}

// set makes all of its changes or none.
func set(e *engine.Engine, c *engine.Call) error {
	for i := 2; i+1 < len(c.Args); i += 2 {
		if d := config.Lookup(c.Args[i]); d != nil && d.Is(config.Sensitive) {
			c.Redact(i + 1)
		}
	}
	changes, err := permittedChanges(e, c)
	if err != nil {
		return err
	}
	next := *c.Config
	for _, ch := range changes {
		if err := ch.applyTo(e, &next); err != nil {
			return failed(ch.spelling, err.Error())
		}
	}
	before := *c.Config
	if err := adopt(e, next); err != nil {
		restore(e, before)
		return failed(culprit(changes, &before, &next), err.Error())
	}
	c.Reply.OK()
	return nil
}

func permittedChanges(e *engine.Engine, c *engine.Call) ([]change, error) {
	if len(c.Args)%2 != 0 {
		return nil, resp.ErrSyntax
	}
	var changes []change
	for pair := range slices.Chunk(c.Args[2:], 2) {
		name, d := pair[0], c.Config.Lookup(pair[0])
		switch {
		case d == nil:
			return nil, resp.Errorf("ERR Unknown option or number of arguments for CONFIG SET - '%s'", name)
		case d.Is(config.Immutable):
			return nil, failed(name, "can't set immutable config")
		case d.Is(config.Protected) && !c.Config.EnableProtectedConfigs.Allows(c.Session.Local()):
			return nil, failed(name, "can't set protected config")
		case d.Is(config.NotWhileLoading) && e.Loading:
			return nil, e.LoadingError()
		case slices.ContainsFunc(changes, func(ch change) bool { return ch.Directive == d }):
			return nil, failed(name, "duplicate parameter")
		}
		changes = append(changes, change{d, strings.ToLower(name), pair[1]})
	}
	return changes, nil
}

// applyTo keeps a client from steering the node's writes: it cannot move the
// node out of its directory, nor aim a snapshot at one of the node's other files.
func (ch change) applyTo(e *engine.Engine, next *config.Config) error {
	switch {
	case ch.Name == "dir" && ch.value != "":
		if path := filepath.Clean(ch.value); path != "." && path != filepath.Clean(e.Process.Disk.Path()) {
			return errors.New("a node cannot leave the directory that it was started in")
		}
		return nil
	case ch.Name == "dbfilename" && ch.value != "" && ch.value != e.Config.DBFilename:
		if err := ch.Set(next, ch.value); err != nil {
			return err
		}
		if names, _ := e.Process.Disk.List("."); slices.Contains(names, ch.value) && filepath.Ext(ch.value) != ".rdb" {
			return errors.New("a snapshot would overwrite that file, whose name does not end in .rdb")
		}
		return nil
	}
	return ch.Set(next, ch.value)
}

// adopt puts a configuration in force, and stops at the first part that cannot follow.
func adopt(e *engine.Engine, next config.Config) error {
	before := *e.Config
	*e.Config = next
	for _, apply := range e.Hooks.ConfigChanged {
		if err := apply(&before); err != nil {
			return err
		}
	}
	return nil
}

// restore takes every part back from a configuration that failed.
func restore(e *engine.Engine, good config.Config) {
	bad := *e.Config
	*e.Config = good
	for _, apply := range e.Hooks.ConfigChanged {
		if err := apply(&bad); err != nil {
			e.Process.Logf(config.LogWarning, "Could not restore the settings from before a failed CONFIG SET: %v", err)
		}
	}
}

// culprit guesses which change a part could not follow. Only those that open
// sockets or files can fail.
func culprit(changes []change, before, next *config.Config) string {
	for _, ch := range changes {
		opens := slices.Contains([]string{"port", "bind", "appendonly"}, ch.Name) || strings.HasPrefix(ch.Name, "tls-")
		if opens && ch.Get(before) != ch.Get(next) {
			return ch.spelling
		}
	}
	return changes[0].spelling
}

func failed(name, reason string) error {
	return resp.Errorf("ERR CONFIG SET failed (possibly related to argument '%s') - %s", name, reason)
}
