package differential_test

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
)

// Generated sequences do not get near the sizes at which the estimator changes its ways.
func TestLargeHyperLogLogsHaveTheSameBytesAndEstimates(t *testing.T) {
	realserver.ForEach(t, compareLargeHyperLogLogs)
}

func compareLargeHyperLogLogs(t *testing.T, program realserver.Program) {
	ref, random := startReference(t, program), rand.New(rand.NewPCG(1, 1))
	for _, maxSparse := range []string{"30", "3000"} {
		s := ref.newSession(t, "2", map[string]string{"hll-sparse-max-bytes": maxSparse})
		a, b, both := tag+"a", tag+"b", tag+"both"
		for size := 1; size < 30000; size *= 2 {
			add := []string{"PFADD", a}
			for range size {
				add = append(add, strings.Repeat("x", random.IntN(20))+strconv.Itoa(random.IntN(1e6)))
			}
			for _, command := range [][]string{
				add, {"PFCOUNT", a}, {"GET", a}, {"PFCOUNT", a, b}, {"PFMERGE", both, a, b}, {"PFCOUNT", both}, {"GET", both},
			} {
				s.agree(command...)
			}
			a, b = b, a
		}
		s.agreeOnData()
	}
}
