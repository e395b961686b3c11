package operate

import (
	"context"
	"fmt"
	"slices"
	"sync"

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

func (t task) directives(ctx context.Context, port int, names ...string) (map[string]string, error) {
	reply, err := t.do(ctx, port, append([]string{"CONFIG", "GET"}, names...)...)
	values := map[string]string{}
	for pair := range slices.Chunk(reply.Items, 2) {
		values[pair[0].Text] = pair[1].Text
	}
	return values, err
}
