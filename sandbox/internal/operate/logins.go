package operate

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// logins remembers the masterauth that replicas have been given.
type logins struct {
	mu    sync.Mutex
	given map[int]string
}

// followPasswords keeps up at run time what a start does: a replica's masterauth
// is its primary's requirepass, unless the user chose another. Without it, a
// verb that makes a new link would leave that link refused. It returns an error
// while such a replica has yet to try again.
func (t task) followPasswords(ctx context.Context, sv *survey.Survey) (retrying error) {
	for _, n := range sv.Running() {
		primary := sv.WithID(n.PrimaryID)
		if n.LoginRefused() && primary != nil && t.followPassword(ctx, n.Port, primary.Port) {
			retrying = fmt.Errorf("replica %d has yet to log in to %d", n.Port, primary.Port)
		}
	}
	return retrying
}

// followPassword reports whether the replica now has a password from us that should do.
func (t task) followPassword(ctx context.Context, replica, primary int) bool {
	own, ownErr := t.directives(ctx, replica, "masteruser", "masterauth", "requirepass")
	theirs, theirErr := t.directives(ctx, primary, "requirepass")
	if ownErr != nil || theirErr != nil || own["masteruser"] != "" {
		return false
	}
	t.logins.mu.Lock()
	defer t.logins.mu.Unlock()
	has, wanted := own["masterauth"], theirs["requirepass"]
	given, isGiven := t.logins.given[replica]
	switch {
	case has == wanted:
		return isGiven
	case !slices.Contains([]string{"", own["requirepass"], t.Password, given}, has):
		return false
	}
	if _, err := t.do(ctx, replica, "CONFIG", "SET", "masterauth", wanted); err != nil {
		return false
	}
	if t.logins.given == nil {
		t.logins.given = map[int]string{}
	}
	t.logins.given[replica] = wanted
	t.to.Say("note: the masterauth of %d is now the requirepass of %d, which it follows", replica, primary)
	return true
}

// shareLogins gives a new node the passwords that the others have all been given
// since they started, and has it save them if they have. It would otherwise let
// anybody in, and be refused as a replica.
func (t task) shareLogins(ctx context.Context, port int) error {
	names := []string{"requirepass", "masteruser", "masterauth"}
	var shared map[string]string
	for _, n := range t.Fleet.Survey().Running() {
		if n.Busy || n.Alone() || t.isJoining(n.Port) {
			continue
		}
		theirs, err := t.directives(ctx, n.Port, names...)
		if err != nil {
			continue // It has gone meanwhile.
		}
		if shared == nil {
			shared = theirs
		}
		maps.DeleteFunc(shared, func(name, value string) bool { return theirs[name] != value })
	}
	own, err := t.directives(ctx, port, names...)
	var commands [][]string
	for name, value := range shared {
		if own[name] != value {
			commands = append(commands, []string{"CONFIG", "SET", name, value})
		}
	}
	if err != nil || commands == nil {
		return err
	}
	stored, err := t.Fleet.Stored()
	if err != nil {
		return err
	}
	if slices.ContainsFunc(stored, func(s settings.Stored) bool { return s.Overrides["requirepass"].Value != "" }) {
		commands = append(commands, []string{"CONFIG", "REWRITE"})
	}
	_, err = t.pipeline(ctx, port, commands)
	return err
}

func (t task) directives(ctx context.Context, port int, names ...string) (map[string]string, error) {
	reply, err := t.do(ctx, port, append([]string{"CONFIG", "GET"}, names...)...)
	values := map[string]string{}
	for pair := range slices.Chunk(reply.Items, 2) {
		values[pair[0].Text] = pair[1].Text
	}
	return values, err
}
