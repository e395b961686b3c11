package node

import (
	"io"
	"math/rand/v2"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/core/engine"
)

// AdminUser is the name under which a node's owner logs in with Env.AdminKey:
// by AUTH, by HELLO, or as MIGRATE's AUTH2. No ACL, requirepass or
// rename-command binds that user, and no ACL command shows or changes it.
const AdminUser = engine.AdminUser

// Env is the world that a node runs in. The zero value is the real machine.
//
// The node waits while its callbacks run, so they must be quick and must not
// call back into it.
type Env struct {
	// ProtocolClock drives the timers of the bus and of replication.
	ProtocolClock host.Clock
	// KeyClock drives expiry, TIME and the timeouts that clients ask for.
	KeyClock host.Clock
	Network  host.Network
	// Forwarding stands for a port mapping between clients and the cluster. Given
	// a member's address, it returns the one to name in redirects and slot maps,
	// or "" and 0 to name that one. The IP is empty while the node does not know it.
	Forwarding func(ip string, port int) (outsideHost string, outsidePort int)
	// Disk defaults to the directory that the dir directive names.
	Disk host.Disk
	// Random is read as the node starts. Its ID, its election delays, the order of
	// its hash tables and every other random choice follow from that.
	Random rand.Source
	// Log defaults to the file that the logfile directive names, or else to nowhere.
	Log io.Writer

	// OnEvent is told of each decision.
	OnEvent func(event.Event)
	// OnChange is called when the node's View, or its link to its primary, may
	// have changed.
	OnChange func()
	// OnFrame is shown each bus frame that the node sends. The frame is lost if
	// it returns false.
	OnFrame func(Frame) bool
	// Witness is shown the frames and states that it asks for, in full.
	Witness Witness

	// Interceptor is asked, as a client's commands arrive, who is to be shown
	// them. While it returns nil, they cost no more than without it.
	Interceptor func() Interceptor

	// RewriteConfig carries out CONFIG REWRITE, in place of an update of the
	// node's file. It is given the directives that have changed since the start.
	RewriteConfig func(changed map[string]string) error

	// OnRestart, if set, lets clients use DEBUG RESTART. It is called as the node
	// shuts down for that, and its owner is to start another after the delay.
	OnRestart func(delay time.Duration)

	// AdminKey, if set, is the password of AdminUser. It should be long and
	// random. The node never shows it.
	AdminKey string

	// SkipStartupDelay lets a primary serve at once, where a real one waits two
	// seconds to hear whether it has been replaced. That is safe only when the
	// whole cluster starts together.
	SkipStartupDelay bool
	// RealPace, while it returns true, has the node leave to its tick, its
	// heartbeats and the configured delays all that a real server leaves to them.
	RealPace func() bool
	// LoadTime is the least protocol time that the node takes to load its files.
	LoadTime time.Duration
}
