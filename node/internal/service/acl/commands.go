package acl

import (
	"crypto/rand"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func (d *directory) registerCommands() {
	d.engine.Handle(map[string]engine.Handler{
		"auth": d.auth, "acl|whoami": whoAmI, "acl|cat": cat, "acl|genpass": genPass, "acl|log": d.log.command,
		"acl|setuser": d.setUser, "acl|deluser": d.delUser, "acl|getuser": d.getUser, "acl|dryrun": d.dryRun,
		"acl|users": listing(d.names), "acl|list": listing(d.lines),
		"acl|load": withFile(d.loadFile), "acl|save": withFile(d.saveFile),
	})
}

func redactFrom(c *engine.Call, first int) {
	for i := first; i < len(c.Args); i++ {
		c.Redact(i)
	}
}

func (d *directory) auth(c *engine.Call) error {
	redactFrom(c, 1)
	c.Reply.OK()
	switch {
	case len(c.Args) > 3:
		return resp.ErrSyntax
	case len(c.Args) == 3 && c.Args[1] == engine.InternalUser && c.Has(flavor.PulledMigration):
		return c.LogInInternally(c.Args[2])
	case len(c.Args) == 3:
		return d.Authenticate(c, c.Args[1], c.Args[2])
	case d.fallback.noPass:
		return resp.Error("ERR AUTH <password> called without any password configured for the default user. " +
			"Are you sure your configuration is correct?")
	}
	return d.Authenticate(c, defaultUser, c.Args[1])
}

func whoAmI(c *engine.Call) error {
	if c.Session.Internal {
		c.Reply.Null()
	} else {
		c.Reply.Bulk(userOf(c).name)
	}
	return nil
}

func listing(items func() []string) engine.Handler {
	return func(c *engine.Call) error {
		c.Reply.Strings(items()...)
		return nil
	}
}

func withFile(act func() error) engine.Handler {
	return func(c *engine.Call) error {
		if c.Config.ACLFile == "" {
			return resp.Error("ERR This instance is not configured to use an ACL file. " +
				"Set aclfile, or keep users in the configuration file with CONFIG REWRITE.")
		}
		c.Reply.OK()
		return act()
	}
}

func cat(c *engine.Call) error {
	if len(c.Args) == 2 {
		c.Reply.Strings(c.Table().Categories.Names()...)
		return nil
	}
	if len(c.Args) > 3 {
		return c.SubcommandError()
	}
	category := c.Table().Category(c.Args[2])
	if category == 0 {
		return resp.Errorf("ERR Unknown category '%.128s'", c.Args[2])
	}
	var names []string
	for _, spec := range c.Table().All() {
		if spec.Categories&category != 0 {
			names = append(names, spec.Name)
		}
	}
	c.Reply.Strings(names...)
	return nil
}

func genPass(c *engine.Call) (err error) {
	const mostBits = 4096
	bits := int64(256)
	if len(c.Args) > 3 {
		return c.SubcommandError()
	}
	if len(c.Args) == 3 {
		if bits, err = c.Int(2); err != nil {
			return err
		}
	}
	if bits <= 0 || bits > mostBits {
		return resp.Errorf("ERR ACL GENPASS argument must be the number of bits for the output password, a positive number up to %d", mostBits)
	}
	// Not the node's own randomness, which a seed repeats.
	secret := make([]byte, (bits+7)/8)
	_, _ = rand.Read(secret) // it never fails
	c.Reply.Bulk(hex.EncodeToString(secret)[:(bits+3)/4])
	return nil
}

func (d *directory) setUser(c *engine.Call) error {
	redactFrom(c, 2)
	name, channels := c.Args[2], c.Config.ACLPubSubDefault
	if hasSpace(name) {
		return resp.Error("ERR Usernames can't contain spaces or null characters")
	}
	u := d.users[name]
	if u == nil {
		u = newUser(c.Config.Flavor, name, channels)
	}
	u, err := u.with(c.Args[3:], channels)
	if err != nil {
		return err
	}
	d.install(u)
	d.enforce()
	c.Reply.OK()
	return nil
}

func (d *directory) delUser(c *engine.Call) error {
	redactFrom(c, 2)
	if slices.Contains(c.Args[2:], defaultUser) {
		return resp.Error("ERR The 'default' user cannot be removed")
	}
	before := len(d.users)
	for _, name := range c.Args[2:] {
		delete(d.users, name)
	}
	d.enforce()
	c.Reply.Int(before - len(d.users))
	return nil
}

func (d *directory) getUser(c *engine.Call) error {
	redactFrom(c, 2)
	u, w := d.users[c.Args[2]], c.Reply
	if u == nil {
		w.Null()
		return nil
	}
	w.Map(3 + selectorFields(c))
	w.Bulk("flags")
	w.Set(len(u.flags()))
	for _, flag := range u.flags() {
		w.Bulk(flag)
	}
	w.Bulk("passwords")
	w.Strings(u.passwords...)
	writeSelector(w, &u.selectors[0])
	w.Bulk("selectors")
	w.Array(len(u.selectors) - 1)
	for _, s := range u.selectors[1:] {
		w.Map(selectorFields(c))
		writeSelector(w, &s)
	}
	return nil
}

func selectorFields(c *engine.Call) int {
	if c.Has(flavor.DatabaseRights) {
		return 4
	}
	return 3
}

func writeSelector(w *resp.Writer, s *selector) {
	w.Field("commands", s.describeCommands())
	w.Field("keys", strings.Join(s.describeKeys(), " "))
	w.Field("channels", strings.Join(s.describeChannels(), " "))
	if s.flavor.Has(flavor.DatabaseRights) {
		w.Field("databases", s.databases.String())
	}
}

func (d *directory) dryRun(c *engine.Call) error {
	u, args := d.users[c.Args[2]], c.Args[3:]
	spec, err := c.Table().Resolve(args)
	switch {
	case u == nil:
		return resp.Errorf("ERR User '%s' not found", c.Args[2])
	case spec == nil:
		return resp.Errorf("ERR Command '%s' not found", args[0])
	case err != nil:
		return err
	}
	if denied := u.check(c, spec, args); denied.reason != allowed {
		c.Reply.Bulk(denied.explain(u, spec, args, true))
	} else {
		c.Reply.OK()
	}
	return nil
}
