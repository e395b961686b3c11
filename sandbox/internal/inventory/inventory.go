// Package inventory lists the keys of a whole cluster, and finds where most of them are.
package inventory

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/database"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/together"
)

// Key describes one key.
type Key struct {
	Key  string `json:"key"`
	Type string `json:"type"`
	// TTLMillis is -1 for a key that does not expire, as PTTL has it.
	TTLMillis int64 `json:"ttl_ms"`
	// Size is in bytes, as MEMORY USAGE estimates it.
	Size int64 `json:"size"`
	Slot int   `json:"slot"`
	// Node is the port of the primary that holds it.
	Node int `json:"node"`
	// Database is the number of the one that it is in.
	Database int `json:"database"`
}

// MarshalJSON adds key_base64 for a key that is not UTF-8, which JSON cannot hold.
func (k Key) MarshalJSON() ([]byte, error) {
	type plain Key
	var exact []byte
	if !utf8.ValidString(k.Key) {
		exact = []byte(k.Key)
	}
	return json.Marshal(struct {
		plain
		Exact []byte `json:"key_base64,omitempty"`
	}{plain(k), exact})
}

// Operator is what a listing needs of the cluster.
type Operator interface {
	Survey() *survey.Survey
	Exchange(ctx context.Context, to report.Audience, port int, client *node.Client, commands [][]string) ([]node.Reply, error)
}

// Lister lists one sandbox's keys. It is safe for concurrent use.
type Lister struct {
	// Life ends when the sandbox stops.
	Life     context.Context
	Operator Operator
	Connect  func(port int) (*node.Client, error)
}

// List returns the keys that match a pattern, by database and name. If some primary cannot
// be asked, it returns those of the others together with an error.
func (l *Lister) List(ctx context.Context, to report.Audience, pattern string) ([]Key, error) {
	if l.Life.Err() != nil {
		return nil, failure.ErrNotRunning
	}
	sv := l.Operator.Survey()
	var primaries []int
	for i, n := range sv.Nodes {
		if n.Role == node.Primary && sv.Successor(n) == nil && len(n.Slots)+len(n.Importing) > 0 {
			primaries = append(primaries, i)
		}
	}
	found, errs := make([][]Key, len(sv.Nodes)), make([]error, len(sv.Nodes))
	_ = together.Each(primaries, func(i int) error {
		if found[i], errs[i] = l.listNode(ctx, to, sv.Nodes[i], pattern); errs[i] != nil {
			errs[i] = fmt.Errorf("the keys of %d are left out: %w", sv.Nodes[i].Port, errs[i])
		}
		return nil
	})
	if !sv.Formed() {
		errs = append(errs, failure.ErrUnformed)
	}
	for _, guest := range sv.Guests() {
		if len(guest.Slots) > 0 {
			errs = append(errs, fmt.Errorf("the keys of %d are left out: it is no node of the sandbox", guest.Port))
		}
	}
	keys := append([]Key{}, slices.Concat(found...)...)
	slices.SortFunc(keys, func(a, b Key) int { return cmp.Or(a.Database-b.Database, strings.Compare(a.Key, b.Key)) })
	// SCAN may give a key twice, and one that is being moved may be seen at both ends.
	return slices.CompactFunc(keys, func(a, b Key) bool { return a.Key == b.Key && a.Database == b.Database }), cmp.Or(context.Cause(ctx), errors.Join(errs...))
}

func (l *Lister) listNode(ctx context.Context, to report.Audience, n *survey.Node, pattern string) (keys []Key, err error) {
	client, err := l.Connect(n.Port)
	if err != nil {
		return nil, err
	}
	defer client.Close()
	ask := func(commands ...[]string) ([]node.Reply, error) {
		replies, err := l.Operator.Exchange(ctx, to, n.Port, client, commands)
		for _, reply := range replies {
			if _, moved := reply.Redirect(); !moved && reply.Err() != nil {
				return nil, reply.Err()
			}
		}
		return replies, err
	}
	info, err := ask(database.Inquiry())
	if err != nil {
		return nil, err
	}
	for _, number := range database.InUse(info[0]) {
		more, err := listDatabase(n, number, pattern, ask)
		if err != nil {
			return nil, err
		}
		keys = append(keys, more...)
	}
	return keys, nil
}

// asker sends commands to one node, over one connection.
type asker func(commands ...[]string) ([]node.Reply, error)

func listDatabase(n *survey.Node, number int, pattern string, ask asker) (keys []Key, err error) {
	if _, err := ask(database.Select(number)); err != nil {
		return nil, err
	}
	for cursor := "0"; ; {
		page, err := ask([]string{"SCAN", cursor, "MATCH", pattern, "COUNT", strconv.Itoa(pageSize)})
		if err != nil {
			return nil, err
		}
		more, err := describe(n, number, page[0].Items[1].Items, ask)
		if err != nil {
			return nil, err
		}
		if keys, cursor = append(keys, more...), page[0].Items[0].Text; cursor == "0" {
			return keys, nil
		}
	}
}

const pageSize = 1000

// describe leaves out the keys that have gone since they were named.
func describe(n *survey.Node, number int, names []node.Reply, ask asker) (keys []Key, err error) {
	if len(names) == 0 {
		return nil, nil
	}
	var commands [][]string
	for _, name := range names {
		// None of these counts as a use of the key, so eviction is not disturbed.
		for _, question := range [][]string{{"TYPE", name.Text}, {"PTTL", name.Text}, {"MEMORY", "USAGE", name.Text, "SAMPLES", "0"}} {
			if len(n.Importing) > 0 {
				commands = append(commands, []string{"ASKING"})
			}
			commands = append(commands, question)
		}
	}
	replies, err := ask(commands...)
	if err != nil {
		return nil, err
	}
	step := len(replies) / len(names) / 3
	for i, name := range names {
		answer := func(question int) node.Reply { return replies[(3*i+question+1)*step-1] }
		if kind, ttl, size := answer(0), answer(1), answer(2); size.Type == node.IntegerReply && kind.Err() == nil && ttl.Int >= -1 {
			keys = append(keys, Key{Key: name.Text, Type: kind.Text, TTLMillis: ttl.Int, Size: size.Int, Slot: slot.Of(name.Text), Node: n.Port, Database: number})
		}
	}
	return keys, nil
}
