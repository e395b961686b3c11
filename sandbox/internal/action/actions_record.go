package action

import (
	"context"
	"path/filepath"

	"github.com/shardlab/shardlab/sandbox/internal/report"
)

func recordAction() Action {
	return Action{
		Name: "record", Args: "FILE", Summary: "Write the history so far, for replay and diagram",
		Help: "The file has the events, the bus frames, and every node's state and beliefs, as far back as the sandbox " +
			"has kept them. It holds no passwords or values. It replaces an earlier recording, and no other file.",
		Examples: []string{"record /tmp/failover.shardlab"},
		ReadOnly: true, hostFiles: true, minArgs: 1, maxArgs: 1,
		bind: noFlags(func(_ context.Context, to report.Audience, p *Parts, args []string) error {
			// A caller in another directory must learn where the file is.
			path, err := filepath.Abs(args[0])
			if err == nil {
				err = p.History.Read(0, true).WriteFile(path)
			}
			if err == nil {
				to.Say("recorded: watch it with shardlab replay %s", path)
			}
			return err
		}),
	}
}
