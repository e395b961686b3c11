// Package acl has users, their passwords and their rights: AUTH and ACL.
package acl

import (
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/service/pubsub"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// directory is a node's users. It implements engine.Access.
type directory struct {
	engine *engine.Engine
	hub    *pubsub.Hub
	users  map[string]*user
	// fallback is the default user, which every request asks about.
	fallback *user
	// admin is not among the users, so no command can show or change it.
	admin *user
	log   denialLog
}

// Register loads the users that the configuration names, and starts to enforce their rights.
func Register(e *engine.Engine, hub *pubsub.Hub) error {
	d := &directory{engine: e, hub: hub, fallback: newDefaultUser(e.Config.Flavor), admin: newDefaultUser(e.Config.Flavor)}
	d.admin.name = engine.AdminUser
	d.users = map[string]*user{defaultUser: d.fallback}
	e.Hooks.Access = d
	d.registerCommands()
	e.AddInfo("stats", d.log.info)
	e.Hooks.StatsReset.Add(func() { d.log.totals = [reasons]int64{} })
	e.OnConfigChange(func(before *config.Config) error {
		if before.RequirePass != e.Config.RequirePass {
			d.requirePass()
			d.remember()
		}
		return nil
	})
	d.requirePass()
	switch cfg := e.Config; {
	case cfg.ACLFile != "" && len(cfg.Users) > 0:
		return errors.New("users are given both by user lines and by aclfile: keep one of the two")
	case cfg.ACLFile != "":
		return d.loadFile()
	default:
		return d.loadLines(cfg.Users)
	}
}

func (d *directory) requirePass() {
	u, password := d.fallback, d.engine.Config.RequirePass
	if u.noPass, u.passwords = password == "", nil; !u.noPass {
		u.passwords = []string{hash(password)}
	}
}

// Greet implements engine.Access.
func (d *directory) Greet(s *engine.Session) {
	s.User, s.Authenticated, s.Admin = d.fallback, d.Open(), false
}

// Open implements engine.Access.
func (d *directory) Open() bool { return d.fallback.noPass && d.fallback.enabled }

// MustAuthenticate implements engine.Access.
func (d *directory) MustAuthenticate(s *engine.Session) bool { return !s.Authenticated && !d.Open() }

// HasUser implements engine.Access.
func (d *directory) HasUser(name string) bool { return d.users[name] != nil }

// Authenticate implements engine.Access.
func (d *directory) Authenticate(c *engine.Call, name, password string) error {
	u := d.users[name]
	if d.engine.IsAdminLogin(name, password) {
		u = d.admin
	} else if u == nil || !u.accepts(password) {
		d.log.add(c, deniedAuth, c.Args[0], strings.Clone(d.engine.HideAdminKey(name)))
		return resp.Error("WRONGPASS invalid username-password pair or user is disabled.")
	}
	c.Session.User, c.Session.Authenticated, c.Session.Admin = u, true, u == d.admin
	return nil
}

// AuthenticateAny implements engine.Access.
func (d *directory) AuthenticateAny(c *engine.Call, names []string) {
	for _, name := range names {
		if u := d.users[name]; u != nil && u.enabled {
			c.Session.User, c.Session.Authenticated = u, true
			return
		}
	}
	d.log.add(c, deniedCertificate, "", names[len(names)-1])
}

func userOf(c *engine.Call) *user { return c.Origin().Session.User.(*user) }

// Authorize implements engine.Access.
func (d *directory) Authorize(c *engine.Call) error {
	u := userOf(c)
	denied := u.check(c, c.Spec, c.Args)
	if denied.reason == allowed {
		return nil
	}
	object := c.Spec.Name
	if denied.arg != 0 {
		object = c.Args[denied.arg]
	}
	d.log.add(c, denied.reason, object, u.name)
	explanation := denied.explain(u, c.Spec, c.Args, false)
	switch {
	case c.Session.Kind == engine.Script:
		return resp.Error("ERR ACL failure in script: " + explanation)
	case c.Outer != nil:
		return resp.Error("NOPERM ACLs rules changed between the moment the transaction was accumulated and the EXEC call. " +
			"This command is no longer allowed for the following reason: " + map[reason]string{
			deniedDatabase: "no permission",
			deniedCommand:  "no permission to execute the command or subcommand",
			deniedKey:      "no permission to touch the specified keys",
			deniedChannel:  "no permission to access one of the channels used as arguments",
		}[denied.reason])
	}
	return resp.Error("NOPERM " + explanation)
}

// Allows implements engine.Access.
func (d *directory) Allows(c *engine.Call) bool {
	return userOf(c).check(c, c.Spec, c.Args).reason == allowed
}

// ReadsAnyKey implements engine.Access.
func (d *directory) ReadsAnyKey(c *engine.Call) bool {
	return slices.ContainsFunc(userOf(c).selectors, func(s selector) bool {
		readsAll := func(rule keyRule) bool { return rule.pattern == "*" && rule.access&read != 0 }
		return (s.allKeys || slices.ContainsFunc(s.keys, readsAll)) && s.check(c, c.Spec, c.Args).reason == allowed
	})
}

// install adds users or replaces them in place, so that sessions see their new rights.
func (d *directory) install(users ...*user) {
	for _, u := range users {
		if old := d.users[u.name]; old != nil {
			*old = *u
		} else {
			d.users[u.name] = u
		}
	}
}

// enforce hangs up on sessions whose user is gone, or has lost a channel that they subscribe to.
func (d *directory) enforce() {
	for _, s := range d.engine.Sessions() {
		u := s.User.(*user)
		channels, patterns := d.hub.Subscriptions(s)
		if s.Admin || d.users[u.name] == u && u.allowsChannels(channels, false) && u.allowsChannels(patterns, true) {
			continue
		}
		if c := d.engine.Running(); c != nil && c.Origin().Session == s {
			s.CloseAfterReply()
		} else {
			s.Close()
		}
	}
	d.remember()
}

// remember keeps the users where CONFIG REWRITE finds them.
func (d *directory) remember() {
	if cfg := d.engine.Config; cfg.ACLFile == "" {
		cfg.Users = nil
		for _, line := range d.lines() {
			cfg.Users = append(cfg.Users, strings.Split(line, " ")[1:])
		}
	}
}

func (d *directory) names() []string { return slices.Sorted(maps.Keys(d.users)) }

func (d *directory) lines() []string {
	lines := d.names()
	for i, name := range lines {
		lines[i] = d.users[name].String()
	}
	return lines
}

// Lines returns an engine's users as ACL LIST gives them.
func Lines(e *engine.Engine) []string { return e.Hooks.Access.(*directory).lines() }
