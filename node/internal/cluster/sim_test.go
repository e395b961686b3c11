package cluster

import (
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

var (
	seedRange = flag.String("seeds", "", "simulate these seeds, such as 42 or 1-100000")
	showStory = flag.Bool("story", false, "print every fault and event of each seed")
)

const failedSeeds, realPaceSeeds = "seeds that failed", "seeds at the real pace"

// TestSimulation is described in docs/simulator.md.
func TestSimulation(t *testing.T) {
	first, last := seedsToRun(t)
	total, spare := tally{}, []*happening(nil)
	for seed := first; seed <= last && total[failedSeeds] < 10; seed++ {
		s := &simulation{world: &world{seed: seed, agenda: agenda{spare: spare}}, tally: total}
		s.play(t)
		spare = s.agenda.spare
	}
	t.Logf("seeds %d to %d:\n%v", first, last, total)
	if *seedRange == "" && *onlyVersion == "" {
		for _, kind := range []event.Kind{event.VoteDenied, event.ElectionExpired, event.EpochCollision, event.UpdateSent} {
			want(t, "some seed has a "+string(kind), total["event "+string(kind)] > 0, true)
		}
		want(t, "some seed has the real pace", total[realPaceSeeds] > 0, true)
		want(t, "some seed has a mix of versions", total[mixedSeeds] > 0, true)
		for _, version := range flavor.All() {
			want(t, "some seed is all "+version.String(), total["seeds as "+version.String()] > 0, true)
		}
		for _, f := range faults {
			want(t, "some seed has a "+f.name, total["fault "+f.name] > 0, true)
		}
	}
}

func TestSeedRepeatsExactly(t *testing.T) {
	tell := func(seed uint64) string {
		s := &simulation{world: &world{seed: seed}, tally: tally{}}
		s.play(t)
		return story(s.events, testStart) + s.tables() + s.tally.String()
	}
	for seed := range uint64(10) {
		want(t, "second story", tell(seed), tell(seed))
	}
	want(t, "two seeds tell one story", tell(1) == tell(2), false)
}

func seedsToRun(t *testing.T) (first, last uint64) {
	switch {
	case *seedRange != "":
		from, to, isRange := strings.Cut(*seedRange, "-")
		if !isRange {
			to = from
		}
		if _, err := fmt.Sscanln(from+" "+to, &first, &last); err != nil || first > last {
			t.Fatalf("-seeds %s is neither a number nor a range such as 1-1000", *seedRange)
		}
		return first, last
	case testkit.InCI():
		return 1, 1000
	default:
		return 1, 150
	}
}

// simulation is one seed: a cluster, a storm of faults, and the calm after it.
type simulation struct {
	*world
	referee
	weather
	random   *rand.Rand
	timeout  time.Duration
	versions flavor.Choice
	// calmAt is when the last fault ends.
	calmAt     instant
	resharding bool
	tally      tally
}

// breach is the panic that ends a seed in which a rule was broken.
type breach string

func (s *simulation) failf(format string, args ...any) { panic(breach(fmt.Sprintf(format, args...))) }

func (s *simulation) play(t *testing.T) {
	s.t, s.now, s.random = t, testStart, rand.New(rand.NewPCG(s.seed, 0))
	defer func() {
		failure := recover()
		if *showStory {
			t.Logf("seed %d:\n%s\n%s", s.seed, story(s.events, testStart), s.tables())
		}
		if failure != nil {
			s.tally[failedSeeds]++
			t.Errorf("seed %d, at %s: %v (repeat it with -seeds %d -story)", s.seed, seconds(s.now.Sub(testStart)), failure, s.seed)
			if _, ruled := failure.(breach); !ruled {
				panic(failure)
			}
		}
	}()
	s.build()
	s.storm()
	s.awaitAgreement()

	s.tally["frames and other inputs"] += int(s.agenda.scheduled)
	s.tally["virtual seconds"] += int(s.now.Sub(testStart).Seconds())
	kinds := map[event.Kind]int{}
	for i := range s.events {
		kinds[s.events[i].Kind]++
	}
	for kind, count := range kinds {
		s.tally["event "+string(kind)] += count
	}
}

// build forms a cluster of a random shape. Most are small, since the cost of a
// seed grows with the square of the size, and few races need many nodes.
func (s *simulation) build() {
	var nodes int
	switch roll := s.random.IntN(100); {
	case roll < 2:
		nodes = 13 + s.random.IntN(18)
		s.tally["clusters of 13 to 30 nodes"]++
	case roll < 15:
		nodes = 9 + s.random.IntN(4)
	default:
		nodes = pick(s.random, []int{3, 4, 5, 5, 6, 6, 6, 7, 7, 8})
	}
	primaries := 3 + s.random.IntN(max(nodes/2-2, 1))
	if s.oneIn(10) {
		primaries = 1 + s.random.IntN(nodes)
	}
	s.timeout = pick(s.random, []time.Duration{time.Second / 2, time.Second, 2 * time.Second, 2 * time.Second, 5 * time.Second})
	validity, fullCoverage, migration := pick(s.random, []int{0, 1, 10}), !s.oneIn(4), !s.oneIn(4)

	s.versions = s.chooseVersions()

	s.replicate = s.keepInTouch
	for range nodes {
		s.add(func(c *Settings) {
			c.Flavor = pick(s.random, s.versions)
			c.NodeTimeout, c.ValidityFactor = s.timeout, validity
			c.RequireFullCoverage, c.AllowReplicaMigration = fullCoverage, migration
		})
	}
	s.form(primaries)
	if s.realPace = s.oneIn(3); s.realPace {
		s.tally[realPaceSeeds]++
	}
	for _, m := range s.members {
		m.save(Synced)
	}
	s.note("%d nodes, %d of them primaries; node timeout %v, validity factor %d, full coverage %t, replica migration %t, real pace %t",
		nodes, primaries, s.timeout, validity, fullCoverage, migration, s.realPace)
	for _, m := range s.members {
		s.note("%d is %v", m.port, m.settings.Flavor)
	}
	s.startWeather()
	s.startReferee()
}

// storm draws its faults from a few kinds only. With all kinds in every seed,
// each would hide the races of the others.
func (s *simulation) storm() {
	var kinds []fault
	for range 1 + s.random.IntN(5) {
		kinds = append(kinds, pick(s.random, faults))
	}
	length := 3*time.Second + s.upTo(4*s.timeout)
	if s.oneIn(10) {
		length += 2 * migrationDelay
	}
	s.calmAt = instantOf(s.now).add(length + s.timeout)
	for range 2 + s.random.IntN(12) {
		at := s.upTo(length)
		// Faults come in bursts, so that they overlap.
		for burst := true; burst; burst = s.oneIn(3) {
			f := pick(s.random, kinds)
			s.after(at, func() {
				s.write()
				if f.strike(s) {
					s.tally["fault "+f.name]++
				}
			})
			at = min(at+s.upTo(20*time.Millisecond), length)
		}
	}
	s.run(length + s.timeout)
	s.note("every fault has ended")
}

// note puts a line of the simulator's own in the story.
func (s *simulation) note(format string, args ...any) {
	s.events = append(s.events, event.Event{Time: s.now, Kind: event.Action, Text: "* " + fmt.Sprintf(format, args...)})
}

func (s *simulation) tables() string {
	var text strings.Builder
	for _, m := range s.members {
		if m.State != nil {
			fmt.Fprintf(&text, "%d, in epoch %d, holds:\n%s", m.port, m.CurrentEpoch(), m.view())
		}
	}
	return text.String()
}

func (s *simulation) oneIn(n int) bool { return s.random.IntN(n) == 0 }

func (s *simulation) upTo(d time.Duration) time.Duration {
	return time.Duration(s.random.Int64N(int64(d) + 1))
}

func pick[T any](random *rand.Rand, from []T) T { return from[random.IntN(len(from))] }

// tally counts what has happened, to show that the seeds reach the rules.
type tally map[string]int

func (t tally) String() string {
	var text strings.Builder
	for _, name := range slices.Sorted(maps.Keys(t)) {
		fmt.Fprintf(&text, "%12d  %s\n", t[name], name)
	}
	return text.String()
}
