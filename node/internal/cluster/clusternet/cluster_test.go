package clusternet_test

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/testdata/testkit"
)

// "hello" is in slot 866 and "foo" in slot 12182.

func TestReplicaReplacesACrashedPrimary(t *testing.T) {
	t.Parallel()
	c := form(t, 3, 1)
	primary, replica := c[0], c[3]
	primary.ok("set hello world")
	primary.want("1", "wait 1 0")
	primary.Kill()
	for _, m := range c[1:] {
		m.ok("config set cluster-node-timeout 1000")
	}
	replica.await("world", "get hello")
	if !replica.saw(event.Promoted) {
		t.Error("the replica serves without having been promoted")
	}
	c[1].await(fmt.Sprintf("MOVED 866 127.0.0.1:%d", replica.port), "get hello")

	if err := primary.boot(); err != nil {
		t.Fatal(err)
	}
	testkit.Until(t, "the old primary to follow", func() bool {
		s := primary.Snapshot()
		return s.PrimaryID == replica.id() && s.LinkUp && s.Keys == 1
	})
}

func TestManualFailoverLosesNoWrite(t *testing.T) {
	t.Parallel()
	c := form(t, 1, 1)
	count := 0
	for ; ; count++ {
		if count == 100 {
			c[1].ok("cluster failover")
		}
		if strings.HasPrefix(c[0].do("incr hello"), "MOVED") {
			break
		}
	}
	c[1].want(fmt.Sprint(count), "get hello")
}

func TestOpenSlotSurvivesAFailover(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 1)
	source, target, replica := c[0], c[1], c[2]
	target.ok("cluster setslot 866 importing %s", source.id())
	source.ok("cluster setslot 866 migrating %s", target.id())
	replica.ok("cluster failover")
	replica.await(fmt.Sprintf("ASK 866 127.0.0.1:%d", target.port), "get hello")
	target.await("[866-<-"+replica.id()+"]", "cluster nodes")

	late := start(t)
	late.ok("cluster meet 127.0.0.1 %d", replica.port)
	late.await("cluster_known_nodes:4", "cluster info")
	late.await("cluster_state:ok", "cluster info")
	late.await("OK", "cluster replicate %s", replica.id())
	late.await("[866->-"+target.id()+"]", "cluster nodes")
}

func TestSetSlotIsRefusedWhileAReplicaCannotApplyIt(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 1)
	c[0].await("state=online", "info replication")
	c[2].Pause()
	c[0].want("NOREPLICAS Not enough good replicas to write.", "cluster setslot 866 migrating %s timeout 20", c[1].id())
	c[0].want("nil", "get hello")
}

func TestKeysOfALostSlotLeaveTheWholeShard(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 1)
	c[0].ok("mset hello world {hello}2 again")
	c[2].await("2", "cluster countkeysinslot 866")
	c[1].do("cluster bumpepoch")
	c[1].ok("cluster setslot 1 node %s", c[1].id()) // which is empty
	c[0].await(" 0 2-8191", "cluster nodes")
	c[1].ok("cluster setslot 866 node %s", c[1].id())
	c[0].await("0", "cluster countkeysinslot 866")
	c[2].await("0", "cluster countkeysinslot 866")
	c[2].await("cmdstat_unlink:calls=2,", "info commandstats")
	c[0].wantLosses(fmt.Sprintf("slot-lost 2 [866] to %d", c[1].port))
	c[2].wantLosses()
}

func TestKeysOfAPrimarysLastSlotAreReportedOnce(t *testing.T) {
	t.Parallel()
	loser, winner := start(t), start(t, "cluster-require-full-coverage", "no")
	loser.ok("config set cluster-require-full-coverage no")
	loser.ok("cluster addslots 866")
	winner.ok("cluster set-config-epoch 1")
	winner.ok("cluster addslots 866")
	loser.await("OK", "mset hello world {hello}2 again")
	winner.ok("cluster meet 127.0.0.1 %d", loser.port)
	loser.await("master_link_status:up", "info replication")
	loser.wantLosses(fmt.Sprintf("slot-lost 2 [866] to %d", winner.port))
}

func TestMessagesCrossTheBus(t *testing.T) {
	t.Parallel()
	c := form(t, 2, 1)
	subscriber := dial(t, c[2].port)
	subscriber.want("[subscribe news 1]", "subscribe", "news")
	subscriber.want("[ssubscribe hello 1]", "ssubscribe", "hello")
	for _, message := range []string{"full", "light"} {
		c[1].want("0", "publish news %s", message)
		subscriber.want("[message news " + message + "]")
	}
	c[0].want("0", "spublish hello world")
	subscriber.want("[smessage hello world]")
	c[0].ok("cluster setslot 866 node %s", c[1].id())
	subscriber.want("[sunsubscribe hello 0]")
}

func TestMeetIsRepeatedUntilItArrives(t *testing.T) {
	t.Parallel()
	a, b := start(t), start(t)
	b.ok("debug drop-cluster-packet-filter 2")
	b.ok("debug close-cluster-link-on-packet-drop 1")
	a.ok("cluster meet 127.0.0.1 %d", b.port)
	testkit.Until(t, "a second MEET", func() bool {
		info := b.do("cluster info")
		return strings.Contains(info, "meet_received") && !strings.Contains(info, "meet_received:1\r")
	})
	if known := b.Snapshot().KnownNodes; known != 1 {
		t.Errorf("the node that drops MEET knows %d nodes", known)
	}
	b.ok("debug drop-cluster-packet-filter -1")
	b.await(a.id(), "cluster nodes")
}

func TestBusHangsUpOnWhatIsNotAFrame(t *testing.T) {
	t.Parallel()
	m := start(t)
	stranger := dial(t, m.port+cluster.BusPortOffset)
	fmt.Fprint(stranger.conn, "this is not the bus protocol\r\n")
	if _, err := stranger.replies.ReadByte(); !errors.Is(err, io.EOF) && !errors.Is(err, syscall.ECONNRESET) {
		t.Errorf("got %v, want the connection closed", err)
	}
	m.want("PONG", "ping")
}

func TestDamagedConfigIsNamedAndLeftAlone(t *testing.T) {
	t.Parallel()
	const damaged = "half a line"
	m := &member{t: t, disk: diskWith(t, damaged)}
	if err := m.boot(); !errors.Is(err, cluster.ErrDamagedConfig) || !strings.Contains(err.Error(), "nodes.conf") {
		t.Errorf("got %v", err)
	}
	if got := configOn(t, m.disk); got != damaged {
		t.Errorf("the file now holds %q", got)
	}
}

// fillingDisk refuses new files once it is full.
type fillingDisk struct {
	host.Disk
	full atomic.Bool
}

func (d *fillingDisk) OpenFile(name string, flag int) (host.File, error) {
	if d.full.Load() && flag&os.O_CREATE != 0 {
		return nil, syscall.ENOSPC
	}
	return d.Disk.OpenFile(name, flag)
}

func TestNodeStopsRatherThanActOnWhatItCannotSave(t *testing.T) {
	t.Parallel()
	disk := &fillingDisk{Disk: host.Memory()}
	m := startOn(t, disk)
	disk.full.Store(true)
	if got := m.do("cluster saveconfig"); !strings.HasPrefix(got, "ERR error saving the cluster node config") {
		t.Errorf("SAVECONFIG: got %s", got)
	}
	if reply, err := m.client.Do(t.Context(), "cluster", "bumpepoch"); err == nil {
		t.Errorf("BUMPEPOCH: got %v, want no reply", reply)
	}
	if <-m.Done(); !errors.Is(m.Err(), syscall.ENOSPC) {
		t.Errorf("the node ended with %v", m.Err())
	}
}

func TestSnapshotShowsAnElection(t *testing.T) {
	t.Parallel()
	c := form(t, 3, 1)
	c[0].Pause()
	c[1].Pause()
	c[3].ok("cluster failover force")
	var election *node.Election
	testkit.Until(t, "one vote", func() bool {
		election = c[3].Snapshot().Election
		return election != nil && len(election.Voters) == 1
	})
	if election.Voters[0] != c[2].id() || election.Quorum != 2 || election.Epoch != 5 || !election.Manual {
		t.Errorf("got %+v", election)
	}
}

func diskWith(t *testing.T, config string) host.Disk {
	t.Helper()
	disk := host.Memory()
	file, err := disk.OpenFile("nodes.conf", os.O_WRONLY|os.O_CREATE)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	if _, err := io.WriteString(file, config); err != nil {
		t.Fatal(err)
	}
	return disk
}

func configOn(t *testing.T, disk host.Disk) string {
	t.Helper()
	file, err := disk.OpenFile("nodes.conf", os.O_RDONLY)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	text, err := io.ReadAll(file)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// socket is a client over TCP, for what node.Client does not do.
type socket struct {
	t       *testing.T
	conn    net.Conn
	replies *bufio.Reader
}

func dial(t *testing.T, port int) socket {
	t.Helper()
	conn, err := net.Dial("tcp", fmt.Sprintf("127.0.0.1:%d", port))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = conn.Close() })
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	return socket{t, conn, bufio.NewReader(conn)}
}

func (s socket) send(args ...string) {
	_, _ = s.conn.Write(resp.AppendRequest(nil, args...)) // a failure shows in the read
}

// do sends a command, if one is given, and reads the next reply or message.
func (s socket) do(args ...string) resp.Value {
	s.t.Helper()
	if len(args) > 0 {
		s.send(args...)
	}
	reply, err := resp.ReadValue(s.replies)
	if err != nil {
		s.t.Fatal(err)
	}
	return reply
}

func (s socket) want(reply string, args ...string) {
	s.t.Helper()
	if got := strings.ReplaceAll(enginetest.Format(s.do(args...)), `"`, ""); got != reply {
		s.t.Fatalf("%q:\n got %s\nwant %s", args, got, reply)
	}
}
