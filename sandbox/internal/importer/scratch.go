package importer

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
)

// scratch is a server of the import's own, which is started when it is first needed.
type scratch struct {
	node   *node.Node
	client *node.Client
	tried  map[shape]bool
	// lessons are the scripts and functions that it has yet to be given.
	lessons [][]string
}

type shape struct {
	name string
	args int
}

func (s *scratch) close() {
	if s.node != nil {
		s.client.Close()
		s.node.Kill()
	}
}

func (s *scratch) learn(c node.FileCommand) {
	if strings.HasPrefix(c.Name, "script") || strings.HasPrefix(c.Name, "function") {
		s.lessons = append(s.lessons, c.Args)
	}
}

// onScratch runs commands on the scratch server, which has no keys as they begin.
func (r *run) onScratch(ctx context.Context, commands ...[]string) (replies []node.Reply, err error) {
	s := &r.scratch
	if s.node == nil {
		if s.node, err = r.config.StartScratch(r.KeyClock); err != nil {
			return nil, err
		}
		s.client = s.node.Connect()
	}
	prelude := slices.Concat(s.lessons, [][]string{{"FLUSHALL"}})
	s.lessons = nil
	if replies, err = s.client.Pipeline(ctx, append(prelude, commands...)); err != nil {
		return nil, err
	}
	return replies[len(prelude):], nil
}

// tryShape runs the first command with each name and length, to find what the
// table of commands cannot, such as half a pair or a comment after a SET.
func (r *run) tryShape(ctx context.Context, c node.FileCommand) error {
	this := shape{c.Name, len(c.Args)}
	if this == (shape{"set", 3}) || len(c.Keys) == 0 || r.tried[this] || strings.HasPrefix(c.Name, "eval") || c.Name == "fcall" {
		return nil
	}
	if r.tried == nil {
		r.tried = map[shape]bool{}
	}
	r.tried[this] = true
	replies, err := r.onScratch(ctx, c.Args)
	if err != nil {
		return err
	}
	if err := replies[0].Err(); err != nil && (replies[0].Text == "ERR syntax error" || strings.HasPrefix(replies[0].Text, "ERR wrong number of arguments")) {
		return fmt.Errorf("%v: a server would answer this %s with %w", c.Place, strings.ToUpper(c.Args[0]), err)
	}
	return nil
}

// acrossSlots runs a command that no node would, on copies of its keys, and puts back those that it changes.
func (r *run) acrossSlots(ctx context.Context, c node.FileCommand) error {
	keys := slices.Compact(slices.Sorted(slices.Values(c.Keys)))
	var commands, looks [][]string
	var before []node.Reply
	for _, key := range keys {
		look := [][]string{{"DUMP", key}, {"PEXPIRETIME", key}}
		seen, err := r.ask(slot.Of(key), look)
		if err != nil {
			return err
		}
		if looks, before = append(looks, look...), append(before, seen...); seen[0].Type == node.StringReply {
			commands = append(commands, putBack(key, seen))
		}
	}
	replies, err := r.onScratch(ctx, slices.Concat(commands, [][]string{c.Args}, looks)...)
	if err != nil {
		return err
	}
	for _, reply := range replies[:len(commands)+1] {
		if reply.Err() != nil {
			r.refusals.add(r.file, c, reply)
			return nil
		}
	}
	after := replies[len(commands)+1:]
	for i, key := range keys {
		was, is := before[2*i:], after[2*i:]
		if was[0].Text == is[0].Text && was[1].Int == is[1].Int {
			continue
		}
		if err := r.send(slot.Of(key), node.FileCommand{Args: putBack(key, is), Place: c.Place}); err != nil {
			return err
		}
	}
	return nil
}

// copyAcrossSlots is acrossSlots for COPY, whose second key may be in another database.
func (r *run) copyAcrossSlots(c node.FileCommand) error {
	from, to, target, replace := c.Args[1], c.Args[2], c.Database, false
	for i := 3; i < len(c.Args); i++ {
		switch option := strings.ToUpper(c.Args[i]); {
		case option == "REPLACE":
			replace = true
		case option == "DB" && i+1 < len(c.Args):
			i++
			target, _ = strconv.Atoi(c.Args[i]) // The file's reader has checked it.
		default:
			r.refusals.add(r.file, c, node.Reply{Type: node.ErrorReply, Text: "ERR syntax error"})
			return nil
		}
	}
	seen, err := r.ask(slot.Of(from), [][]string{{"DUMP", from}, {"PEXPIRETIME", from}})
	if err != nil || seen[0].Type != node.StringReply {
		return err
	}
	if r.use(target); !replace {
		if taken, err := r.ask(slot.Of(to), [][]string{{"EXISTS", to}}); err != nil || taken[0].Int > 0 {
			return err
		}
	}
	return r.send(slot.Of(to), node.FileCommand{Args: putBack(to, seen), Place: c.Place})
}

// putBack returns the command that makes a key as the replies to DUMP and PEXPIRETIME describe it.
func putBack(key string, seen []node.Reply) []string {
	if seen[0].Type != node.StringReply {
		return []string{"DEL", key}
	}
	return []string{"RESTORE", key, strconv.FormatInt(max(seen[1].Int, 0), 10), seen[0].Text, "REPLACE", "ABSTTL"}
}
