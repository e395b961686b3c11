package settings

import (
	"strings"

	"github.com/shardlab/shardlab/node"
)

// Login is the ACL user that clients are told to be.
type Login struct {
	User     string `json:"user"`
	Password string `json:"password,omitempty"`
}

// updateLogin takes the password for that of the user who is given with it, or
// else for the one that nodes ask for.
func (s *Settings) updateLogin(o *Options) {
	if user := valueOr(o.User, ""); user != "" {
		next := Login{User: user}
		if s.Login.User == user {
			next = s.Login
		}
		next.Password = valueOr(o.Password, next.Password)
		s.Login = next
		return
	}
	if o.User != nil || o.Password != nil {
		s.Login = Login{}
	}
	s.Password = valueOr(o.Password, s.Password)
}

// passwordDirectives make nodes ask for a password, and give it to each other.
func passwordDirectives(option string, cfg node.Config) []Directive {
	password, own := option, get(cfg, "masterauth")
	if password == "" {
		password = get(cfg, "requirepass")
	}
	switch {
	case password == "":
		return nil
	case own != "" && option == "", !replicatesByRequirepass(cfg):
		return []Directive{{"requirepass", password}}
	}
	// Redis knows primaryauth only by its old name.
	return []Directive{{"requirepass", password}, {"masterauth", password}}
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
