package action

import (
	"context"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/export"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

func clusterActions() []Action {
	return []Action{{
		Name: "create", Summary: "Form a cluster from the unformed nodes",
		Help: "It sends ADDSLOTSRANGE, SET-CONFIG-EPOCH, MEET and REPLICATE, and waits until the cluster is ready. " +
			"It also finishes a create that was cut short.",
		Examples: []string{"create", "create --dry-run"},
		bind:     bindCreate,
	}, {
		Name: "wait", Args: "[EVENT-KIND]", Summary: "Wait until the cluster is ready, or for an event",
		Help: "Ready means that clients can count on the whole cluster; until then, status says what is missing. " +
			"An event counts if it has followed the last action. Unlike the other verbs, it never gives up by itself.",
		Examples: []string{"wait", "wait promoted --timeout 10s"},
		ReadOnly: true, outlastsReset: true, maxArgs: 1, complete: eventKinds,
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
		ReadOnly: true, hostFiles: true, minArgs: 1, maxArgs: 1,
		bind: noFlags(func(ctx context.Context, to report.Audience, p *Parts, args []string) error {
			return p.Exporter.Export(ctx, to, args[0])
		}),
		onFiles: func(to report.Audience, dir string, args []string) error { return export.Stopped(to, dir, args[0]) },
	}}
}

func bindCreate(flags *pflag.FlagSet) call {
	dryRun := flags.Bool("dry-run", false, "show the plan and do nothing")
	return func(ctx context.Context, to report.Audience, p *Parts, _ []string) error {
		if *dryRun {
			return p.Operator.ShowPlan(to)
		}
		return p.Keeper.Create(ctx, to)
	}
}

func callWait(ctx context.Context, to report.Audience, p *Parts, args []string) error {
	if len(args) == 0 {
		err := p.Operator.WaitReady(ctx, to)
		if err == nil {
			to.Say("the cluster is ready")
		}
		return err
	}
	e, err := p.Operator.WaitEvent(ctx, to, event.Kind(args[0]))
	if err == nil {
		to.Say("%s", e.Text)
	}
	return err
}

func bindKey(flags *pflag.FlagSet) call {
	asJSON := flags.Bool("json", false, "print JSON")
	return func(_ context.Context, to report.Audience, p *Parts, args []string) error {
		place := status.Locate(p.Status(), args[0])
		if !*asJSON {
			showPlace(to, place)
			return nil
		}
		text, err := json.Marshal(place)
		to.Say("%s", text)
		return err
	}
}

func showPlace(to report.Audience, p status.KeyPlace) {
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
	to.Say("key       %q", p.Key)
	to.Say("hash tag  %s", tag)
	to.Say("slot      %d", p.Slot)
	to.Say("primary   %s", primary)
	to.Say("replicas  %s", replicas)
}
