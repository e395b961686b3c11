package sandbox

import (
	"context"
	"fmt"
	"strings"

	"github.com/shardlab/shardlab/node"
)

// login is the ACL user that clients are told to be.
type login struct {
	User     string `json:"user"`
	Password string `json:"password,omitempty"`
}

// updateLogin takes the password for that of the user who is given with it, or
// else for the one that nodes ask for.
func (s *settings) updateLogin(o *options) {
	if user := valueOr(o.user, ""); user != "" {
		next := login{User: user}
		if s.Login.User == user {
			next = s.Login
		}
		next.Password = valueOr(o.password, next.Password)
		s.Login = next
		return
	}
	if o.user != nil || o.password != nil {
		s.Login = login{}
	}
	s.Password = valueOr(o.password, s.Password)
}

// check returns an error if a node would refuse the login.
func (l login) check(ctx context.Context, members []*member) error {
	if l.User == "" {
		return nil
	}
	return each(members, func(m *member) error {
		reply, err := m.sandbox.do(ctx, m, "AUTH", l.User, l.Password)
		switch {
		case reply.Err() == nil:
			return err
		case strings.HasPrefix(reply.Text, "WRONGPASS"):
			return fmt.Errorf("%d refuses the login of %q: no such user is on, or that is not its password; "+
				"give a user of the configuration file, with its password", m.port, l.User)
		}
		return nil // AUTH has been renamed.
	})
}

// password returns the node's requirepass, which may have been set since it started.
func (m *member) password() string {
	if p := m.process.Load(); p.state() != Down {
		return p.node.Password()
	}
	return get(m.setup.config, "requirepass")
}

// passwordDirectives make nodes ask for a password, and give it to each other.
func passwordDirectives(option string, cfg node.Config) []directive {
	password, own := option, get(cfg, "masterauth")
	if password == "" {
		password = get(cfg, "requirepass")
	}
	switch {
	case password == "":
		return nil
	case own != "" && option == "", !replicatesByRequirepass(cfg):
		return []directive{{"requirepass", password}}
	}
	// Redis knows primaryauth only by its old name.
	return []directive{{"requirepass", password}, {"masterauth", password}}
}

// replicatesByRequirepass reports whether requirepass is what a primary asks of
// its replicas. It is not if they have a user, or if ACL rules and masterauth go together.
func replicatesByRequirepass(cfg node.Config) bool {
	if user := get(cfg, "masteruser"); user != "" && user != "default" {
		return false
	}
	hasRules := get(cfg, "aclfile") != "" || strings.Contains("\n"+string(cfg.Text()), "\nuser default ")
	return !hasRules || get(cfg, "masterauth") == ""
}
