package acl

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// define adds the user that a line gives, as its name and then its rules, to users.
func (d *directory) define(users map[string]*user, line []string) error {
	name, channels := line[0], d.engine.Config.ACLPubSubDefault
	if users[name] != nil {
		return resp.Errorf("Duplicate user '%s' found", name)
	}
	u, err := newUser(d.engine.Config.Flavor, name, channels).with(line[1:], channels)
	if refused, ok := errors.AsType[*ruleError](err); ok {
		// The rule itself may be a password.
		return fmt.Errorf("in the rules of user '%s': %w", name, refused.reason)
	}
	users[name] = u
	return err
}

// loadLines takes in the user lines of valkey.conf.
func (d *directory) loadLines(lines [][]string) error {
	users := map[string]*user{}
	for _, line := range lines {
		if err := d.define(users, line); err != nil {
			return err
		}
	}
	d.install(slices.Collect(maps.Values(users))...)
	return nil
}

// loadFile replaces the users with those of the ACL file, or changes nothing.
func (d *directory) loadFile() error {
	name := d.engine.Config.ACLFile
	text, err := d.engine.Process.ReadFile(name)
	if err != nil {
		return resp.Errorf("ERR Error loading ACLs, opening file '%s': %v", name, err)
	}
	users := map[string]*user{}
	for number, line := range strings.Split(strings.TrimPrefix(string(text), "\ufeff"), "\n") {
		words := strings.Fields(line)
		switch {
		case len(words) == 0:
		case len(words) < 2 || words[0] != "user":
			err = errors.New("the line should start with user keyword followed by the username")
		default:
			err = d.define(users, words[1:])
		}
		if err != nil {
			return resp.Errorf("ERR %s:%d: %v. WARNING: ACL errors detected, no change to the previously active ACL rules was performed", name, number+1, err)
		}
	}
	if users[defaultUser] == nil {
		users[defaultUser] = newDefaultUser(d.engine.Config.Flavor)
	}
	maps.DeleteFunc(d.users, func(name string, _ *user) bool { return users[name] == nil })
	d.install(slices.Collect(maps.Values(users))...)
	d.enforce()
	return nil
}

func (d *directory) saveFile() error {
	err := d.engine.Process.ReplaceFile(d.engine.Config.ACLFile, []byte(strings.Join(d.lines(), "\n")+"\n"), true)
	if err != nil {
		return resp.Errorf("ERR There was an error trying to save the ACLs: %v", err)
	}
	return nil
}
