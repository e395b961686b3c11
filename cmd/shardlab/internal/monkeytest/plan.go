package monkeytest

import (
	"embed"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"
)

// plan is all that a seed decides. Which node a step falls on also depends on
// the state that the cluster is in by then, and that on the machine's timing.
type plan struct {
	temper          temper
	hardening       hardening
	version         version
	nodes, replicas int
	// bulky allows moves of thousands of slots, one of which costs more than the rest of a run.
	bulky bool
	// forming is empty if up forms the cluster. Otherwise it starts unformed.
	forming []step
	steps   []step
}

func (p plan) String() string {
	return fmt.Sprintf("%s, %s, %s, %d nodes, --replicas %d", p.version.name, p.temper, p.hardening.name, p.nodes, p.replicas)
}

// temper says which losses a run can excuse, by what it leaves out.
type temper string

const (
	// planned has no failover without the primary's consent, so no write may be lost.
	planned temper = "planned"
	// confirmed keeps each shard's slots and its one replica, so no write that
	// WAIT has confirmed may be lost.
	confirmed temper = "confirmed"
	// wild has every verb. A write may be lost if an event says so.
	wild temper = "wild"
)

// version is the server that every node acts as.
type version struct {
	name string
	// atomic says that it has reshard --atomic.
	atomic bool
}

func versions() []version {
	usual := version{name: "valkey-8.0"}
	return []version{usual, usual, {name: "valkey-9.1", atomic: true}, {name: "redis-8.8", atomic: true}}
}

//go:embed files
var files embed.FS

// hardening is a way to shut clients out.
type hardening struct {
	name string
	// file is one of files.
	file string
	// password is set on the running nodes.
	password string
	// login is what a client sends first.
	login []string
}

func hardenings() []hardening {
	orders := []string{"AUTH", "orders", "orders-secret"}
	return []hardening{
		{name: "open"},
		{name: "open"},
		{name: "no default user", file: "default-off.conf", login: orders},
		{name: "an ACL file", file: "relative-acl.conf", login: orders},
		{name: "renamed commands", file: "renamed.conf"},
		{name: "a late password", password: "late-secret", login: []string{"AUTH", "late-secret"}},
	}
}

// step is one verb, and how much of it the next one waits for.
type step struct {
	verb verb
	// seed chooses its arguments.
	seed   uint64
	noWait bool
	// overlap lets the next step begin once this many events have passed,
	// which finds the middle of a verb on a machine of any speed. If it is 0, the next
	// step waits for this one, unless that is held up.
	overlap int
	// rest is the time for which the cluster is then left to itself.
	rest time.Duration
}

const stepsInPlan = 20

type dice struct{ *rand.Rand }

func newDice(seed uint64) dice { return dice{rand.New(rand.NewPCG(seed, 0))} }

func (d dice) chance(percent int) bool { return d.IntN(100) < percent }

func oneOf[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func newPlan(seed uint64) plan {
	d := newDice(seed)
	p := plan{temper: oneOf(d, planned, planned, planned, confirmed, wild, wild), hardening: oneOf(d, hardenings()...), nodes: 6, replicas: 1}
	if p.temper != confirmed && d.chance(30) {
		shape := oneOf(d, [2]int{3, 0}, [2]int{4, 1}, [2]int{6, 2})
		p.nodes, p.replicas = shape[0], shape[1]
	}
	if d.chance(25) {
		p.forming = []step{d.step(named("create")), d.step(named(oneOf(d, "kill -9", "kill -9", "stop", "kill", "partition")))}
		p.forming[0].overlap, p.forming[0].rest = 1+d.IntN(30), 0
	}

	p.bulky = d.chance(20)
	p.steps = d.steps(d.bag(p))
	p.version = oneOf(d, versions()...)
	return p
}

// bag returns the verbs to draw from. Most plans have only some, as a few verbs
// meet each other in more ways than many do.
func (d dice) bag(p plan) (bag []verb) {
	for share := oneOf(d, 25, 50, 100); len(bag) < 10; {
		for _, v := range verbs() {
			if v.suits(p) && d.chance(share) {
				bag = append(bag, slices.Repeat([]verb{v}, v.weight)...)
			}
		}
	}
	return bag
}

func (d dice) steps(bag []verb) (steps []step) {
	// Most faults end soon, or else most verbs would only be refused.
	due := map[int][]string{}
	for i := 0; len(steps) < stepsInPlan; i++ {
		s := d.step(oneOf(d, bag...))
		if s.verb.endedBy != nil && d.chance(80) {
			at := i + d.IntN(4)
			due[at] = append(due[at], oneOf(d, s.verb.endedBy...))
		}
		if s.verb.lasts && s.verb.touches&(slots|members) != 0 && d.chance(20) {
			s.overlap, s.rest = 1+d.IntN(8), 0
			due[i] = slices.Insert(due[i], 0, oneOf(d, "kill -9", "kill -9", "stop"))
		}
		steps = append(steps, s)
		for _, name := range due[i] {
			steps = append(steps, d.step(named(name)))
		}
	}
	return steps
}

func (d dice) step(v verb) step {
	s := step{verb: v, seed: d.Uint64(), noWait: v.lasts && d.chance(25)}
	if d.chance(30) {
		s.overlap = 1 + d.IntN(4)
	}
	if d.chance(15) || v.endedBy != nil && d.chance(40) {
		// The longest lets a failure be noticed and an election be won.
		s.rest = oneOf(d, time.Second/4, time.Second, 4*time.Second) / clockSpeed
	}
	return s
}
