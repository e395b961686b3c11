package main

import (
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func TestRowsSayHowManyTimesBetterWeAre(t *testing.T) {
	var out strings.Builder
	round := func(start time.Duration, rate float64) []figure {
		return []figure{timeFigure("start", start), {"rate", rate, perSecond}}
	}
	alone := memoryFigure("alone", 3<<19)
	printRows(&out,
		[][]figure{round(3*time.Second, 50), round(3*time.Second, 50)},
		[][]figure{append(round(10*time.Millisecond, 30), alone), append(round(15*time.Millisecond, 50), alone)})
	const want = "| start | 3000 ms | 12.5 ms | 240 | 200–300 | | rate | 50.0 k/s | 40.0 k/s | 0.800 | 0.600–1.00 | | alone | | 1.50 MB | | |"
	if got := strings.Join(strings.Fields(out.String()), " "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestParseP99(t *testing.T) {
	const out = `Cluster has 3 master nodes:

"test","rps","avg_latency_ms","min_latency_ms","p50_latency_ms","p95_latency_ms","p99_latency_ms","max_latency_ms"
"SET k v","53191.49","0.7","0.1","0.6","1.4","2.951","9.2"
`
	if got, err := parseP99(out); got != 2.951 || err != nil {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := parseP99("Could not connect"); err == nil {
		t.Error("no result is no error")
	}
}

func TestTheJudgeSeesWhatIsNotReady(t *testing.T) {
	s := sandboxtest.Start(t)
	status, err := s.Status(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	c := &cluster{clients: map[int]*node.Client{}}
	defer c.disconnect()
	for _, n := range status.Nodes {
		c.ports = append(c.ports, n.Port)
	}
	if err := c.ready(t.Context()); err != nil {
		t.Fatal(err)
	}
	if _, err := s.Do(t.Context(), "1", "CONFIG", "SET", "min-replicas-to-write", "2"); err != nil {
		t.Fatal(err)
	}
	if err := c.ready(t.Context()); err == nil || !strings.Contains(err.Error(), "NOREPLICAS") {
		t.Errorf("with a primary that takes no write: %v", err)
	}
}

// This checks that experiments run on both sides, and not what they find.
func TestMeasuresRun(t *testing.T) {
	if runtime.GOOS != "linux" || !testkit.InCI() {
		t.Skip("builds the binary and needs Linux, so it runs with CI=true")
	}
	testkit.NeedPrograms(t, "redis-server", "redis-benchmark")
	var out strings.Builder
	b := bench{server: "redis-server", runs: 1, rounds: 1, duration: time.Millisecond, nodes: 6, keys: 100, nodeTimeout: 5 * time.Second, descriptors: 1024, victims: 1}
	if err := b.run(t.Context(), []string{"idle", "traffic", "stall", "big", "survive"}, &out); err != nil {
		t.Fatal(err)
	}
	if rows := strings.Count(out.String(), "\n") - 2; rows != 2+3*len(workloads())+3+5+6 {
		t.Errorf("%d rows:\n%s", rows, &out)
	}
}

func TestEachFigureIsTheMedianOfItsRounds(t *testing.T) {
	round := func(rate, latency float64) []figure {
		return []figure{{"rate", rate, perSecond}, {"latency", latency, milliseconds}}
	}
	rounds := [][]figure{round(90, 2), round(10, 9), round(20, 1), round(30, 3)}
	for count, want := range map[int][]figure{1: round(90, 2), 3: round(20, 2), 4: round(25, 2.5)} {
		if got := medianFigures(rounds[:count]); !slices.Equal(got, want) {
			t.Errorf("of %d rounds: %v, want %v", count, got, want)
		}
	}
}
