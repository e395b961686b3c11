package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/lab"
)

// Backstage is what the player of a lesson may do with a sandbox, and its learner may not.
type Backstage struct{ lab *lab.Lab }

// Backstage returns the sandbox's backstage.
func (s *Sandbox) Backstage() Backstage { return Backstage{s.lab} }

// Conceal keeps everything that happens while it is on out of the events,
// frames, commands and history, and holds the status and the views as they were.
// After that, and until [Backstage.Reveal], the status has the symptoms but not
// the faults that were made, nor the sandbox's own diagnosis. The nodes' logs and
// replies hide nothing.
func (b Backstage) Conceal(on bool) { b.lab.Conceal(on) }

// Reveal gives up the secret: the status and the events are whole again.
func (b Backstage) Reveal() { b.lab.Reveal() }

// Status is [Sandbox.Status] with nothing concealed.
func (b Backstage) Status() (Status, error) { return b.lab.Truth() }

// Views is [Sandbox.Views] with nothing concealed.
func (b Backstage) Views() map[int][]node.Belief { return b.lab.Fleet.Survey().Views() }

// Forbid makes [Control.Run] refuse these actions, in place of those it refused before.
func (b Backstage) Forbid(actions ...string) { b.lab.Curtain.Forbid(actions) }

// FollowSent delivers, until the context ends, the commands that succeed through
// [Control.Do], which [Control.FollowCommands] leaves out. They have only Node and Args.
func (b Backstage) FollowSent(ctx context.Context) <-chan Command { return b.lab.Sent.Watch(ctx) }

// Connect returns a connection to a node, past any fault, for the caller to close.
func (b Backstage) Connect(name string) (*node.Client, error) { return b.lab.Connect(name) }

// Announce lets other processes [Open] a sandbox that is in memory, through a
// directory that it holds until it stops. A cluster that is saved there is left
// alone. The sandbox must have been started [WithAPI]. If another runs there,
// the error is [ErrRunning].
func (b Backstage) Announce(dir string) error { return b.lab.Announce(dir) }
