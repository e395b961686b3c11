package action

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/pflag"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/inventory"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

func dataActions() []Action {
	return []Action{{
		Name: "import", Args: "FILE...", Summary: "Load snapshots, AOFs or files of commands, each key on its shard",
		Help: "A FILE is an RDB, an AOF, commands as valkey-cli takes them, or raw RESP. A directory stands for the data of " +
			"every server in it, such as a cluster of another size. Expiry times and functions are kept. " +
			"Every file is checked before any is loaded.",
		Examples:  []string{"import dump.rdb", "import seed.txt", "import old-cluster/"},
		hostFiles: true, minArgs: 1, maxArgs: many,
		bind: noFlags(func(ctx context.Context, to report.Audience, p *Parts, paths []string) error {
			_, err := p.Importer.Import(ctx, to, paths...)
			return err
		}),
	}, {
		Name: "keys", Args: "[PATTERN]", Summary: "List the keys of every shard, or show where most of them are",
		Help:     "Each key has its type, time to live, size in memory, slot and node. A PATTERN is as KEYS takes it: quote it from the shell.",
		Examples: []string{"keys", "keys user:1? --json", "keys --top"},
		ReadOnly: true, maxArgs: 1,
		bind: bindKeys,
	}}
}

func bindKeys(flags *pflag.FlagSet) call {
	top := flags.Bool("top", false, "show the largest keys, and the slots and hash tags with the most")
	count := flags.Int("count", 10, "with --top, show `N` of each")
	asJSON := flags.Bool("json", false, "print JSON")
	return func(ctx context.Context, to report.Audience, p *Parts, args []string) error {
		if *count < 1 || flags.Changed("count") && !*top {
			return failure.Usagef("keys: --count is at least 1, and goes with --top")
		}
		keys, err := p.Lister.List(ctx, to, append(args, "*")[0])
		switch {
		case len(keys) == 0 && err != nil, ctx.Err() != nil:
		case *top && *asJSON:
			return cmp.Or(sayJSON(to, inventory.TopOf(keys, *count)), err)
		case *asJSON:
			return cmp.Or(sayJSON(to, keys), err)
		case len(keys) == 0:
			to.Say("no keys")
		case *top:
			showTop(to, inventory.TopOf(keys, *count))
		default:
			sayTable(to, keyRows("KEY", keys))
		}
		return err
	}
}

func keyRows(heading string, keys []inventory.Key) [][]string {
	rows := [][]string{{heading, "TYPE", "TTL", "SIZE", "SLOT", "NODE"}}
	numbered := slices.ContainsFunc(keys, func(k inventory.Key) bool { return k.Database != 0 })
	if numbered {
		rows[0] = append(rows[0], "DB")
	}
	for _, k := range keys {
		row := []string{input.Join([]string{k.Key}), k.Type, timeToLive(k.TTLMillis), words.Bytes(k.Size), strconv.Itoa(k.Slot), strconv.Itoa(k.Node)}
		if numbered {
			row = append(row, strconv.Itoa(k.Database))
		}
		rows = append(rows, row)
	}
	return rows
}

func timeToLive(millis int64) string {
	const day = 24 * 60 * 60 * 1000
	switch {
	case millis < 0:
		return "-"
	case millis < 1000:
		return (time.Duration(millis) * time.Millisecond).String()
	case millis < 3*day:
		return (time.Duration(millis) * time.Millisecond).Round(time.Second).String()
	}
	return strconv.FormatInt((millis+day/2)/day, 10) + "d"
}

func showTop(to report.Audience, top inventory.Top) {
	sayTable(to, keyRows("LARGEST KEYS", top.Keys))
	slots, tags := [][]string{{"FULLEST SLOTS", "KEYS", "SIZE", "NODE"}}, [][]string{{"FULLEST HASH TAGS", "KEYS", "SIZE", "SLOT", "NODE"}}
	for _, g := range top.Slots {
		slots = append(slots, []string{strconv.Itoa(g.Slot), strconv.Itoa(g.Keys), words.Bytes(g.Size), strconv.Itoa(g.Node)})
	}
	for _, g := range top.Tags {
		tags = append(tags, []string{input.Join([]string{"{" + g.Tag + "}"}), strconv.Itoa(g.Keys), words.Bytes(g.Size), strconv.Itoa(g.Slot), strconv.Itoa(g.Node)})
	}
	for _, rows := range [][][]string{slots, tags} {
		if len(rows) > 1 {
			to.Say("")
			sayTable(to, rows)
		}
	}
}
