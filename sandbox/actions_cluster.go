package sandbox

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/node/event"
)

func clusterActions() []Action {
	return []Action{{
		Name: "create", Summary: "Form a cluster from the unformed nodes",
		Help:     "It sends ADDSLOTSRANGE, SET-CONFIG-EPOCH, MEET and REPLICATE, and waits until the cluster is ready.",
		Examples: []string{"create", "create --dry-run"},
		bind:     bindCreate,
	}, {
		Name: "wait", Args: "[EVENT-KIND]", Summary: "Wait until the cluster is ready, or for an event",
		Help: "Ready means that every running node agrees on the slots, every slot takes writes, and every\n" +
			"running replica is in sync and listed. An event counts if it has followed the last action.",
		Examples: []string{"wait", "wait promoted --timeout 10s"},
		ReadOnly: true, maxArgs: 1, complete: eventKinds,
		bind: noFlags(callWait),
	}, {
		Name: "key", Args: "KEY", Summary: "Show a key's hash tag, slot, primary and replicas",
		Examples: []string{"key foo", "key {user:1}:cart --json"},
		ReadOnly: true, minArgs: 1, maxArgs: 1,
		bind: bindKey,
	}, {
		Name: "export", Args: "OUT", Summary: "Write a directory that real servers boot",
		Help: "Each node gets OUT/PORT/valkey.conf, with its nodes.conf and its data beside it. Stop the sandbox,\n" +
			"and a Valkey or Redis server started in that folder on that file becomes that node.",
		Examples: []string{"export /tmp/cluster"},
		ReadOnly: true, minArgs: 1, maxArgs: 1,
		bind: noFlags(func(ctx context.Context, s *Sandbox, args []string) error { return s.Export(ctx, args[0]) }),
	}}
}

func bindCreate(flags *pflag.FlagSet) call {
	dryRun := flags.Bool("dry-run", false, "show the plan and do nothing")
	return func(ctx context.Context, s *Sandbox, _ []string) error {
		if *dryRun {
			return s.showPlan(ctx)
		}
		return s.Create(ctx)
	}
}

func callWait(ctx context.Context, s *Sandbox, args []string) error {
	if len(args) == 0 {
		err := s.WaitReady(ctx)
		if err == nil {
			say(ctx, "the cluster is ready")
		}
		return err
	}
	e, err := s.WaitEvent(ctx, event.Kind(args[0]))
	if err == nil {
		say(ctx, "%s", e.Text)
	}
	return err
}

func bindKey(flags *pflag.FlagSet) call {
	asJSON := flags.Bool("json", false, "print JSON")
	return func(ctx context.Context, s *Sandbox, args []string) error {
		place, err := s.Key(ctx, args[0])
		if err != nil {
			return err
		}
		if !*asJSON {
			place.show(ctx)
			return nil
		}
		text, err := json.Marshal(place)
		say(ctx, "%s", text)
		return err
	}
}

func (p KeyPlace) show(ctx context.Context) {
	tag, primary, replicas := "none, so the whole key is hashed", "none", "none"
	if p.Tag != "" {
		tag = strconv.Quote(p.Tag)
	}
	if p.Primary != 0 {
		primary = strconv.Itoa(p.Primary)
	}
	if len(p.Replicas) > 0 {
		replicas = strings.Trim(fmt.Sprint(p.Replicas), "[]")
	}
	say(ctx, "key       %q", p.Key)
	say(ctx, "hash tag  %s", tag)
	say(ctx, "slot      %d", p.Slot)
	say(ctx, "primary   %s", primary)
	say(ctx, "replicas  %s", replicas)
}
