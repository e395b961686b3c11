package main

import (
	"flag"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/monkeytest"
)

var (
	monkeySeeds    = flag.String("seeds", "1-4", "the seeds of TestRandomVerbs, such as 7,20-29")
	monkeyEvents   = flag.Int("events", 60, "how many of the last events TestRandomVerbs prints")
	monkeyPatience = flag.Duration("patience", patience, "how long TestRandomVerbs waits before it calls something a hang")
)

func TestRandomVerbs(t *testing.T) {
	t.Parallel()
	for part := range strings.SplitSeq(*monkeySeeds, ",") {
		ends := strings.Split(part, "-")
		first, err := strconv.ParseUint(ends[0], 10, 64)
		check(t, err)
		last, err := strconv.ParseUint(ends[len(ends)-1], 10, 64)
		check(t, err)
		for seed := first; seed <= last; seed++ {
			t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
				t.Parallel()
				port := freePorts()
				defer handedOut.Delete(port)
				story, err := monkeytest.Run(t.Context(), monkeytest.Config{
					Seed: seed, Binary: binary(t), Dir: t.TempDir(), Port: port, Patience: *monkeyPatience, Events: *monkeyEvents,
				})
				if err != nil {
					t.Error(err)
				}
				t.Log(story)
			})
		}
	}
}
