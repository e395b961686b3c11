package replication_test

import (
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
)

// fieldWrites has each effect that a field's expiry leads to. A version refuses the commands that it lacks.
const fieldWrites = `hset h a 1 b 2 c 3 d 4 e 5 f 6 g 7
	hexpireat h 4000000000 nx fields 5 a b c d z
	hpersist h fields 2 a e
	hincrbyfloat h b 0.5
	hincrby h c 1
	hexpireat h 1 fields 1 e
	hsetex h fnx exat 4100000000 fields 2 i 8 j 9
	hsetex h keepttl fields 1 i 10
	hsetex h exat 1 fields 2 f 0 y 0
	hgetex h pxat 4200000000001 fields 2 g z
	hgetex h persist fields 1 j
	hgetdel h fields 2 d z
	set done 1`

func TestFieldExpiriesPassThroughARealServer(t *testing.T) {
	realserver.ForEach(t, func(t *testing.T, program realserver.Program) {
		if !program.As.Has(flavor.FieldExpiry) {
			t.Skip("its fields do not expire")
		}
		first := nodetest.Start(t, "as "+program.As.String())
		first.Run("hset synced a 1 b 2\n hexpireat synced 4000000000 fields 1 a")
		middle := program.StartIn(t, t.TempDir(), "--propagation-error-behavior", "panic")
		middle.Must("replicaof", "127.0.0.1", strconv.Itoa(first.RealPort()))
		awaitInfo(t, middle, "master_link_status:up")
		last := first.StartPeer("as "+program.As.String(), patient)
		last.Follow(first.Admit(middle.Addr()))
		theirs := func(line string) string { return enginetest.Format(middle.Do(strings.Fields(line)...)) }

		write := func(do func(string) string) {
			for line := range strings.Lines(fieldWrites) {
				do(line)
			}
		}
		wantAlike := func() {
			for _, key := range []string{"h", "synced"} {
				for _, read := range []string{"hmget " + key, "hpexpiretime " + key + " fields 9"} {
					read += " a b c d e f g i j"
					if want := first.Do(read); theirs(read) != want || last.Do(read) != want {
						t.Errorf("%s gives %s, %s and %s down the chain", read, want, theirs(read), last.Do(read))
					}
				}
			}
		}
		write(first.Do)
		tickUntil(t, last, func() bool { return last.Do("exists done") == "1" })
		wantAlike()

		middle.Must("replicaof", "no", "one")
		middle.Must("del", "h", "done")
		write(theirs)
		middle.Must("set", "again", "1")
		tickUntil(t, last, func() bool { return last.Do("exists again") == "1" })
		wantAlike()
	})
}
