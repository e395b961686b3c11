// Package importer puts the data of files where it belongs in a cluster. It reads
// each file twice, a little at a time: to check it, and once all have passed, to load it.
package importer

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// Operator is what an import needs of the cluster.
type Operator interface {
	Survey() *survey.Survey
	ExpectReady(ctx context.Context, to report.Audience) error
	AwaitReplicas(ctx context.Context, to report.Audience) error
	Exchange(ctx context.Context, to report.Audience, port int, client *node.Client, commands [][]string) ([]node.Reply, error)
}

// Importer imports into one sandbox. It is safe for concurrent use.
type Importer struct {
	// Life ends when the sandbox stops.
	Life context.Context
	// UsualConfig returns that of a node with the version that most have.
	UsualConfig func() node.Config
	KeyClock    host.Clock
	Operator    Operator
	Connect     func(port int) (*node.Client, error)
	History     *record.History
}

// Result counts what an import has loaded.
type Result struct {
	// Keys and Libraries came from snapshots and AOFs. Expired are the keys whose time had passed.
	Keys, Expired, Libraries int
	// Commands came from files of them.
	Commands int
}

func (r Result) String() string {
	var parts []string
	for _, count := range []struct {
		n     int
		thing string
	}{{r.Keys, "key"}, {r.Libraries, "function library"}, {r.Commands, "command"}} {
		if count.n > 0 {
			parts = append(parts, input.Plural(count.n, count.thing))
		}
	}
	text := cmp.Or(strings.Join(parts, ", "), "nothing")
	if r.Expired > 0 {
		text += fmt.Sprintf(" (%d more had expired)", r.Expired)
	}
	return text
}

// run is one import.
type run struct {
	*Importer
	to     report.Audience
	config node.Config
	scratch
	*sender
}

// Import loads files in order. If one is damaged, it loads none.
func (im *Importer) Import(ctx context.Context, to report.Audience, paths ...string) (total Result, err error) {
	if len(paths) == 0 {
		return total, failure.Usagef("name a file to import, such as dump.rdb")
	}
	r := &run{Importer: im, to: to, config: im.UsualConfig()}
	defer r.scratch.close()
	sources, err := r.checkAll(ctx, paths)
	for _, s := range sources {
		defer s.close()
	}
	if err == nil {
		err = r.connect(ctx)
	}
	if err != nil {
		return total, fmt.Errorf("%w; nothing was imported", err)
	}
	defer r.sender.close()
	im.History.Act(record.Action{Line: append([]string{"import"}, paths...)})
	for _, s := range sources {
		loaded, err := r.load(ctx, s)
		if err != nil {
			return total, fmt.Errorf("%s is loaded only in part: %w", s.path, err)
		}
		to.Say("%s: %v", s.path, loaded)
		total = Result{total.Keys + loaded.Keys, total.Expired + loaded.Expired, total.Libraries + loaded.Libraries, total.Commands + loaded.Commands}
	}
	if err := cmp.Or(r.giveReplicasAMoment(), im.Operator.AwaitReplicas(ctx, to)); err != nil {
		return total, fmt.Errorf("the primaries have it all, but not their replicas: %w", err)
	}
	to.Say("the cluster has %s", input.Plural(im.Operator.Survey().Keys(), "key"))
	return total, r.refusals.err()
}

func (r *run) checkAll(ctx context.Context, paths []string) (sources []*source, err error) {
	if r.Life.Err() != nil {
		return nil, failure.ErrNotRunning
	}
	files, err := find(r.to, paths)
	for _, path := range files {
		s, err := r.check(ctx, path)
		if err != nil {
			return sources, err
		}
		sources = append(sources, s)
	}
	return sources, err
}

func (r *run) connect(ctx context.Context) (err error) {
	if !r.Operator.Survey().Formed() {
		return failure.ErrUnformed
	}
	if err := r.Operator.ExpectReady(ctx, r.to); err != nil {
		return err
	}
	sv := r.Operator.Survey()
	if slices.ContainsFunc(sv.Running(), func(n *survey.Node) bool { return len(n.OpenSlots())+len(n.Migrations) > 0 }) {
		return errors.New("slots are on the move: wait for that, or run reshard --finish")
	}
	r.sender, err = newSender(ctx, sv, r.Connect, func(ctx context.Context, port int, client *node.Client, commands [][]string) ([]node.Reply, error) {
		return r.Operator.Exchange(ctx, r.to, port, client, commands)
	})
	return err
}

func (r *run) load(ctx context.Context, s *source) (loaded Result, err error) {
	r.file = s.path
	content := r.read(ctx, s, "loading")
	if !s.isSnapshot {
		err = r.config.ReadCommands(content, func(c node.FileCommand) error {
			loaded.Commands++
			return r.route(ctx, c)
		})
		return loaded, cmp.Or(err, r.drain())
	}
	now := r.KeyClock.Now().UnixMilli()
	libraries, err := r.config.ReadSnapshot(content, func(k node.StoredKey) error {
		if k.ExpireAt != 0 && k.ExpireAt <= now {
			loaded.Expired++
			return nil
		}
		loaded.Keys++
		return r.put(k)
	})
	for _, library := range libraries {
		loaded.Libraries++
		err = cmp.Or(err, r.broadcast(node.FileCommand{Args: []string{"FUNCTION", "LOAD", "REPLACE", library}}, false))
	}
	// The sender's error comes first, as the reader would take it for damage.
	return loaded, cmp.Or(r.drain(), err)
}

// put replaces a key.
func (r *run) put(k node.StoredKey) error {
	r.use(k.Database)
	if !k.Dumped && k.ExpireAt == 0 {
		return r.set(k.Name, k.Value)
	}
	at := strconv.FormatInt(k.ExpireAt, 10)
	args := []string{"SET", k.Name, k.Value, "PXAT", at}
	if k.Dumped {
		args = []string{"RESTORE", k.Name, at, k.Value, "REPLACE", "ABSTTL"}
	}
	return r.send(slot.Of(k.Name), node.FileCommand{Args: args})
}

// route sends a command of a file to where its keys are.
func (r *run) route(ctx context.Context, c node.FileCommand) error {
	r.use(c.Database)
	isScript := c.Name == "eval" || c.Name == "evalsha" || c.Name == "fcall"
	switch {
	case c.Name == "set" && len(c.Args) == 3, c.Name == "mset" && len(c.Args)%2 == 1:
		for i := 1; i < len(c.Args); i += 2 {
			if err := r.set(c.Args[i], c.Args[i+1]); err != nil {
				return err
			}
		}
		return nil
	case c.Name == "del" || c.Name == "unlink":
		for _, key := range c.Keys {
			if err := r.send(slot.Of(key), node.FileCommand{Args: []string{c.Args[0], key}, Place: c.Place}); err != nil {
				return err
			}
		}
		return nil
	}
	c.Args = slices.Clone(c.Args)
	switch {
	case len(c.Keys) == 0 && isScript:
		return r.alone(c)
	case len(c.Keys) == 0:
		r.learn(c)
		// Replicas hear of flushes and functions from their primaries.
		return r.broadcast(c, !strings.HasPrefix(c.Name, "flush") && !strings.HasPrefix(c.Name, "function"))
	}
	first := slot.Of(c.Keys[0])
	if slices.ContainsFunc(c.Keys[1:], func(key string) bool { return slot.Of(key) != first }) {
		if c.Name == "copy" {
			return r.copyAcrossSlots(c)
		}
		return r.acrossSlots(ctx, c)
	}
	return r.send(first, c)
}
