package acl

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

type user struct {
	name      string
	enabled   bool
	noPass    bool
	sanitize  string   // a flag that is only shown: every payload is checked
	passwords []string // SHA-256, in hexadecimal
	selectors []selector
	// blank is what a new selector starts from.
	blank selector
}

const defaultUser = "default"

func newUser(f flavor.Flavor, name string, channels config.ChannelDefault) *user {
	blank := selector{flavor: f, allChannels: channels == config.AllChannels}
	u := &user{name: strings.Clone(name), selectors: []selector{blank}, blank: blank}
	if f.Has(flavor.SanitizeByDefault) {
		u.sanitize = "sanitize-payload"
	}
	return u
}

func newDefaultUser(f flavor.Flavor) *user {
	u := newUser(f, defaultUser, config.AllChannels)
	u.enabled, u.noPass = true, true
	u.selectors[0].allCommands, u.selectors[0].allKeys = true, true
	return u
}

// Name implements engine.User.
func (u *user) Name() string { return u.name }

func hash(password string) string {
	sum := sha256.Sum256([]byte(password))
	return hex.EncodeToString(sum[:])
}

func (u *user) accepts(password string) bool {
	given := []byte(hash(password))
	matches := func(known string) bool { return subtle.ConstantTimeCompare(given, []byte(known)) == 1 }
	return u.enabled && (u.noPass || slices.ContainsFunc(u.passwords, matches))
}

// with returns a copy of the user with rules applied.
func (u *user) with(words []string, channels config.ChannelDefault) (*user, error) {
	rules, err := joinSelectors(words)
	if err != nil {
		return nil, err
	}
	next := *u
	next.blank.allChannels = channels == config.AllChannels
	next.passwords, next.selectors = slices.Clone(u.passwords), slices.Clone(u.selectors)
	next.selectors[0] = u.selectors[0].clone()
	for _, rule := range rules {
		if err := next.apply(rule); err != nil {
			return nil, &ruleError{rule, err}
		}
	}
	return &next, nil
}

type ruleError struct {
	rule   string
	reason error
}

func (e *ruleError) Error() string {
	return fmt.Sprintf("Error in ACL SETUSER modifier '%s': %v", e.rule, e.reason)
}

// joinSelectors makes one rule of the words between each pair of parentheses.
func joinSelectors(words []string) (rules []string, err error) {
	for len(words) > 0 {
		last := 0
		if strings.HasPrefix(words[0], "(") {
			if last = slices.IndexFunc(words, func(word string) bool { return strings.HasSuffix(word, ")") }); last < 0 {
				return nil, resp.Errorf("ERR Unmatched parenthesis in acl selector starting at '%s'.", words[0])
			}
		}
		rules, words = append(rules, strings.Clone(strings.Join(words[:last+1], " "))), words[last+1:]
	}
	return rules, nil
}

func (u *user) apply(rule string) error {
	switch word := strings.ToLower(rule); word {
	case "":
	case "on", "off":
		u.enabled = word == "on"
	case "sanitize-payload", "skip-sanitize-payload":
		u.sanitize = word
	case "nopass", "resetpass":
		u.noPass, u.passwords = word == "nopass", nil
	case "clearselectors":
		u.selectors = u.selectors[:1]
	case "reset":
		*u = user{name: u.name, sanitize: "sanitize-payload", selectors: []selector{u.blank}, blank: u.blank}
	default:
		switch rule[0] {
		case '>', '<':
			return u.setPassword(hash(rule[1:]), rule[0] == '>')
		case '#', '!':
			return u.setPassword(rule[1:], rule[0] == '#')
		case '(':
			return u.addSelector(rule[1 : len(rule)-1])
		}
		return u.selectors[0].apply(rule)
	}
	return nil
}

func (u *user) setPassword(digest string, add bool) error {
	known := slices.Index(u.passwords, digest)
	switch {
	case len(digest) != 2*sha256.Size || strings.Trim(digest, "0123456789abcdef") != "":
		return resp.Error("The password hash must be exactly 64 characters and contain only lowercase hexadecimal characters")
	case add:
		if u.noPass = false; known < 0 {
			u.passwords = append(u.passwords, digest)
		}
	case known < 0:
		return resp.Error("The password you are trying to remove from the user does not exist")
	default:
		u.passwords = slices.Delete(u.passwords, known, known+1)
	}
	return nil
}

func (u *user) addSelector(rules string) error {
	s := u.blank
	for rule := range strings.FieldsSeq(rules) {
		if err := s.apply(rule); err != nil {
			return err
		}
	}
	u.selectors = append(u.selectors, s)
	return nil
}

func (u *user) flags() []string {
	flags := []string{"off"}
	if u.enabled {
		flags[0] = "on"
	}
	if u.noPass {
		flags = append(flags, "nopass")
	}
	if u.sanitize != "" {
		flags = append(flags, u.sanitize)
	}
	return flags
}

// String returns the user as a line of an ACL file.
func (u *user) String() string {
	words := append([]string{"user", u.name}, u.flags()...)
	for _, digest := range u.passwords {
		words = append(words, "#"+digest)
	}
	words = append(words, u.selectors[0].String())
	for _, s := range u.selectors[1:] {
		words = append(words, "("+s.String()+")")
	}
	return strings.Join(words, " ")
}
