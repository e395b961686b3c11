package differential_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/flavor"
)

func TestEveryDataCommandIsGenerated(t *testing.T) {
	for _, f := range flavor.All() {
		checkCoverage(t, command.Of(f))
	}
}

func checkCoverage(t *testing.T, table *command.Table) {
	generated, g := map[*command.Spec]bool{}, newGenerator(0)
	for _, pattern := range slices.Concat(append(families(), keyPatterns())...) {
		for range 100 {
			spec, _ := table.Resolve(g.expand(pattern))
			generated[spec] = true
		}
	}
	for _, spec := range table.All() {
		isData := among(spec.Group, "bitmap generic geo hash hyperloglog list set sorted-set stream string")
		// DUMP has a step of its own. The others speak of other servers, of time, or of shared objects.
		excused := strings.HasSuffix(spec.Name, "|help") || among(spec.Name, "dump migrate wait waitaof object|idletime object|refcount")
		if isData && !excused && len(spec.Subcommands) == 0 && !generated[spec] {
			t.Errorf("no pattern makes %s", spec.Name)
		}
	}
}
