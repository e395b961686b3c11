package operate

import (
	"context"
	"fmt"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
)

// Exchange sends commands to the node with a port, and says so if it has to wait. Error replies are among the replies.
func (o *Operator) Exchange(ctx context.Context, to report.Audience, port int, client *node.Client, commands [][]string) (replies []node.Reply, err error) {
	silence := func() error { return fmt.Errorf("%d has not answered %s", port, commandName(commands[0])) }
	err = o.wait.During(ctx, to, silence, func(ctx context.Context) (err error) {
		if replies, err = client.Pipeline(ctx, commands); err == nil {
			return nil
		} else if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return fmt.Errorf("%d has closed the connection", port)
	})
	return replies, err
}

// AwaitReplicas waits until the replicas that are linked have all that their primaries
// have now. It does not wait while the user is holding the cluster up.
func (o *Operator) AwaitReplicas(ctx context.Context, to report.Audience) error {
	before := o.Fleet.Survey()
	return o.wait.Until(ctx, to, func() error {
		if o.heldBy() != "" {
			return nil
		}
		return laggard(before, o.Fleet.Survey())
	})
}

func laggard(before, now *survey.Survey) error {
	for _, n := range now.Running() {
		if primary := before.WithID(n.PrimaryID); primary != nil && primary.Running() && n.LinkUp && n.ReplicationOffset < primary.ReplicationOffset {
			return fmt.Errorf("replica %d is %d bytes behind", n.Port, primary.ReplicationOffset-n.ReplicationOffset)
		}
	}
	return nil
}
