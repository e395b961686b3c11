package monkeytest

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
)

// aspect is a set of the things that one verb can change under another.
type aspect uint8

const (
	lives aspect = 1 << iota
	faults
	clock
	roles
	slots
	holds
	members
	everything = ^aspect(0)
)

// verb is a row of the table that plans are drawn from.
type verb struct {
	// name is the start of its command line.
	name string
	// weight is how often it is drawn. One with none only follows another.
	weight int
	// notIn are the tempers that leave it out.
	notIn   []temper
	touches aspect
	// lasts says that --no-wait may leave it running.
	lasts bool
	// endedBy are the verbs of which one is likely to follow.
	endedBy []string
	// args chooses the rest of the command line.
	args func(*choice) []string
	// claim returns an error if it has exited 0 without doing what it says.
	claim func(*outcome) error
}

func (v verb) suits(p plan) bool {
	return !slices.Contains(v.notIn, p.temper) && (p.bulky || v.name != "rebalance")
}

func verbs() []verb {
	unplanned, reshapes := []temper{planned}, []temper{confirmed}
	heal, end := []string{"heal"}, []string{"reshard --finish", "reshard --abort"}
	return []verb{
		{name: "kill", weight: 5, touches: lives, endedBy: []string{"revive"}, args: aNode(isUp), claim: leaves(sandbox.Down)},
		{name: "revive", touches: lives, claim: leavesNone(sandbox.Down)},
		{name: "pause", weight: 2, touches: lives, endedBy: []string{"resume"}, args: aNode(isUp), claim: leaves(sandbox.Paused)},
		{name: "resume", touches: lives, claim: leavesNone(sandbox.Paused)},
		{name: "restart", weight: 3, touches: lives, lasts: true, args: restartArgs, claim: restarted},
		{name: "failover", weight: 5, touches: roles, lasts: true, args: aNode(isReplica), claim: promoted},
		{name: "failover --force", weight: 2, notIn: unplanned, touches: roles, lasts: true, args: aNode(isReplica), claim: promoted},
		{name: "failover --takeover", weight: 3, notIn: unplanned, touches: roles, lasts: true, args: aNode(isReplica), claim: promoted},
		{name: "partition", weight: 3, touches: faults, endedBy: heal, args: partitionArgs, claim: inForce},
		{name: "delay", weight: 4, touches: faults, endedBy: heal, args: delayArgs, claim: inForce},
		{name: "drop", weight: 2, touches: faults, endedBy: heal, args: dropArgs, claim: inForce},
		{name: "heal", touches: faults, claim: healed},
		{name: "disconnect", weight: 1, args: aNode(isUp), claim: disconnected},
		{name: "clock pause", weight: 1, touches: clock, endedBy: []string{"clock resume"}, claim: clockPaused(true)},
		{name: "clock resume", touches: clock, claim: clockPaused(false)},
		{name: "reshard", weight: 6, notIn: reshapes, touches: slots | holds, lasts: true, args: reshardArgs, claim: arrived},
		{name: "reshard --hold", weight: 3, notIn: reshapes, touches: slots | holds, endedBy: end, args: keyArgs, claim: held},
		{name: "reshard --finish", weight: 1, notIn: reshapes, touches: holds, claim: finished},
		{name: "reshard --abort", weight: 1, notIn: reshapes, touches: slots | holds, claim: aborted},
		{name: "rebalance", weight: 3, notIn: reshapes, touches: slots | holds, lasts: true, claim: balanced},
		{name: "add-node", weight: 3, notIn: reshapes, touches: members, lasts: true, args: addArgs, claim: added},
		{name: "del-node", weight: 3, notIn: reshapes, touches: members | slots | holds | lives, lasts: true, args: delArgs, claim: removed},
		{name: "create", weight: 1, touches: roles, lasts: true, claim: formed},
		{name: "load --for 50ms --rate 400 --json", weight: 1, claim: loaded},
		{name: "export", weight: 1, args: exportArgs, claim: exported},
		{name: "wait", weight: 2, claim: served},
		// The runner does these itself, and follows each with up.
		{name: "stop", weight: 1},
		{name: "kill -9", weight: 1},
	}
}

func named(name string) verb {
	all := verbs()
	return all[slices.IndexFunc(all, func(v verb) bool { return v.name == name })]
}

// choice is the arguments of one step, as they are chosen.
type choice struct {
	dice
	status sandbox.Status
	// previous is the node that an earlier step was about. Trouble comes of
	// doing two things to one node, so it is likely to be chosen again.
	previous int
	// folder is one that does not exist yet.
	folder  string
	bulky   bool
	version version

	// subject is the node that this step is about, if any.
	subject sandbox.NodeStatus
	// key and count are what a reshard is to move.
	key   string
	count int
	// atomic says that it moves the slots whole.
	atomic bool
}

func isUp(n sandbox.NodeStatus) bool      { return n.State != sandbox.Down }
func isReplica(n sandbox.NodeStatus) bool { return n.Role == node.Replica }
func isPrimary(n sandbox.NodeStatus) bool { return n.Role == node.Primary }
func isAny(sandbox.NodeStatus) bool       { return true }

// node chooses the subject: mostly one that fits, but people name others too.
func (c *choice) node(fits func(sandbox.NodeStatus) bool) string {
	fitting := slices.DeleteFunc(slices.Clone(c.status.Nodes), func(n sandbox.NodeStatus) bool { return !fits(n) })
	if len(fitting) == 0 || c.chance(5) {
		fitting = c.status.Nodes
	}
	c.subject = oneOf(c.dice, fitting...)
	if again := slices.IndexFunc(fitting, func(n sandbox.NodeStatus) bool { return n.Port == c.previous }); c.chance(40) && again >= 0 {
		c.subject = fitting[again]
	}
	return strconv.Itoa(c.subject.Port)
}

func aNode(fits func(sandbox.NodeStatus) bool) func(*choice) []string {
	return func(c *choice) []string { return []string{c.node(fits)} }
}

func (c *choice) flags(choices ...string) []string { return strings.Fields(oneOf(c.dice, choices...)) }

func restartArgs(c *choice) []string {
	if c.chance(20) {
		return nil
	}
	return []string{c.node(isAny)}
}

func partitionArgs(c *choice) []string {
	group := c.node(isAny)
	if other := oneOf(c.dice, c.status.Nodes...); c.chance(30) && other.Port != c.subject.Port {
		group += fmt.Sprint(",", other.Port)
	}
	return append([]string{group}, c.flags("", "", "--one-way", "--clients")...)
}

func delayArgs(c *choice) []string {
	return append([]string{c.node(isAny)},
		c.flags("10ms", "40ms --jitter 20ms", "300ms --on bus", "1s --on bus", "100ms --on replication", "20ms --on migration")...)
}

func dropArgs(c *choice) []string {
	args := c.flags("ping", "pong", "pong --rate 0.5", "meet", "fail", "auth-request", "auth-ack", "update", "mfstart")
	if c.chance(50) {
		args = append(args, c.node(isAny))
	}
	return args
}

func reshardArgs(c *choice) []string {
	if c.chance(40) {
		return keyArgs(c)
	}
	// The largest takes more than one batch.
	c.count = oneOf(c.dice, 2, 20, 300)
	return append([]string{"--count", strconv.Itoa(c.count)}, destinationArgs(c)...)
}

func keyArgs(c *choice) []string {
	c.key = oneOf(c.dice, tags()...)
	return append([]string{"--key", c.key}, destinationArgs(c)...)
}

// destinationArgs says where slots go, and how.
func destinationArgs(c *choice) []string {
	args := []string{"--to", c.node(isPrimary)}
	if c.atomic = c.version.atomic && c.chance(70); c.atomic {
		args = append(args, "--atomic")
	}
	return args
}

func addArgs(c *choice) []string {
	if c.chance(50) {
		return nil
	}
	return []string{"--replica-of", c.node(isPrimary)}
}

func delArgs(c *choice) []string {
	return []string{c.node(func(n sandbox.NodeStatus) bool { return c.bulky || slotCount(n) < 1000 })}
}

func exportArgs(c *choice) []string { return []string{c.folder} }
