package network

import (
	"bytes"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"os"
	"runtime"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/host"
)

func TestLinksBehaveAsSockets(t *testing.T) {
	overEachLink(t, func(n *testNet) {
		near, far := n.link(n.a, n.b, host.Bus)
		n.wantPassage(near, far)
		n.wantPassage(far, near)
		if got := near.RemoteAddr().(*net.TCPAddr).String(); got != local(n.b.BusPort()) || got != far.LocalAddr().String() {
			n.Errorf("dialled %s, which calls itself %s", got, far.LocalAddr())
		}
		if got := far.RemoteAddr().(*net.TCPAddr); got.String() != near.LocalAddr().String() || !got.IP.IsLoopback() {
			n.Errorf("accepted %s, which calls itself %s", got, near.LocalAddr())
		}

		interrupted := make(chan error)
		go func() { _, err := near.Read(make([]byte, 1)); interrupted <- err }()
		n.idle(far)
		n.send(near, "last")
		near.Close()
		if err := <-interrupted; !errors.Is(err, net.ErrClosed) {
			n.Errorf("a Read during Close: %v", err)
		}
		n.wantText(far, "last")
		n.wantReadError(far, time.Minute, io.EOF)
	})
}

func TestAWriterWaitsForRoom(t *testing.T) {
	overEachLink(t, func(n *testNet) {
		for _, cut := range []bool{false, true} {
			if near, _ := n.link(n.a, n.b, host.Migration); cut {
				n.isolate(n.a, Partition{})
				wantFull(n, near)
			} else {
				wantFull(n, near)
			}
		}
	})
}

func wantFull(n *testNet, c net.Conn) {
	block := make([]byte, 1<<20)
	for total := 0; must(c.(*conn).TryWrite(block)) > 0; total++ {
		if total > 1000 {
			n.Fatal("TryWrite never runs out of room")
		}
	}
	_ = c.SetWriteDeadline(time.Now().Add(20 * time.Millisecond))
	// The kernel may yet find a little room, but not so much.
	written, err := c.Write(make([]byte, 64<<20))
	if exact := c.(*conn).link.inMemory() || n.stalls(c) > 0; !errors.Is(err, os.ErrDeadlineExceeded) || exact && written > 0 {
		n.Errorf("a Write with no room: %d bytes, %v", written, err)
	}
	_ = c.SetWriteDeadline(time.Time{})
	time.AfterFunc(10*time.Millisecond, func() { c.Close() })
	for err = nil; err == nil; {
		_, err = c.Write(block)
	}
	if !errors.Is(err, net.ErrClosed) {
		n.Errorf("a Write during Close: %v", err)
	}
}

func TestAStreamSurvivesAnyChangeOfFaults(t *testing.T) {
	overEachLink(t, func(n *testNet) {
		near, far := n.link(n.a, n.b, host.Bus)
		sent := make([]byte, 12<<20)
		_, _ = rand.NewChaCha8([32]byte{}).Read(sent)
		go func() {
			defer near.Close()
			random := rand.New(rand.NewPCG(1, 1))
			for rest := sent; len(rest) > 0; {
				write := near.Write
				if random.IntN(2) == 0 {
					write = near.(*conn).TryWrite
				}
				rest = rest[must(write(rest[:min(len(rest), 1+random.IntN(1<<random.IntN(21)))])):]
			}
		}()
		received := make(chan []byte)
		go func() { received <- must(io.ReadAll(far)) }()

		changes := []func(){
			n.heal, n.clock.Pause, n.clock.Resume, n.clock.Resume,
			func() { n.isolate(n.b, Partition{}) },
			func() { n.SetFaults(Faults{Delays: []Delay{{Node: n.a.Port(), By: 1e6, Jitter: 1e6}}}) },
		}
		for random := rand.New(rand.NewPCG(2, 2)); ; {
			select {
			case got := <-received:
				if !bytes.Equal(got, sent) {
					n.Errorf("received %d bytes that differ from the %d sent", len(got), len(sent))
				}
				return
			case <-time.After(200 * time.Microsecond):
				changes[random.IntN(len(changes))]()
			}
		}
	})
}

type resumer func()

func (f resumer) Resume()      { f() }
func (f resumer) Borrow() turn { return func(lender) { f() } }

func TestAParkedReaderIsResumedOnce(t *testing.T) {
	n := newTestNet(t, Config{InMemory: true})
	for name, rouse := range map[string]func(near, far net.Conn){
		"bytes":               func(near, _ net.Conn) { n.send(near, "one"); n.send(near, "two") },
		"the far end's close": func(near, _ net.Conn) { near.Close() },
		"its own close":       func(_, far net.Conn) { far.Close() },
	} {
		near, far := n.link(n.a, n.b, host.Bus)
		resumes := 0
		park := func() bool { return far.(*conn).Park(resumer(func() { resumes++ })) }
		if !park() {
			t.Fatal("an idle link cannot be parked")
		}
		if rouse(near, far); resumes != 1 || park() {
			t.Errorf("after %s it was resumed %d times, or could park again", name, resumes)
		}
	}
}

func TestAnIdleMemoryLinkIsSmall(t *testing.T) {
	n := newTestNet(t, Config{InMemory: true})
	heap := func() int {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int(stats.HeapAlloc)
	}
	links := make([]net.Conn, 5000)
	frame := make([]byte, 2256)
	goroutines, before := runtime.NumGoroutine(), heap()
	for i := range links {
		links[i] = must(n.a.Dial(t.Context(), host.Bus, local(n.b.BusPort())))
		must(links[i].Write(frame))
		must(must(n.b.busPort.Accept()).Read(frame))
	}
	if each := (heap() - before) / len(links); each > 512 {
		t.Errorf("a link takes %d bytes", each)
	}
	if more := runtime.NumGoroutine() - goroutines; more > 10 {
		t.Errorf("%d links have %d goroutines", len(links), more)
	}
	runtime.KeepAlive(links)
}

func BenchmarkRoundTrip(b *testing.B) {
	pairs := map[string]func(b *testing.B) (near, far net.Conn){
		"raw": func(b *testing.B) (near, far net.Conn) {
			l := must(net.Listen("tcp", "127.0.0.1:0"))
			defer l.Close()
			return newTestNet(b, Config{}).visit(l)
		},
		"client": func(b *testing.B) (near, far net.Conn) {
			n := newTestNet(b, Config{})
			return n.visit(n.a.clientPort)
		},
		"tcp link": func(b *testing.B) (near, far net.Conn) {
			n := newTestNet(b, Config{})
			return n.link(n.a, n.b, host.Bus)
		},
		"memory link": func(b *testing.B) (near, far net.Conn) {
			n := newTestNet(b, Config{InMemory: true})
			return n.link(n.a, n.b, host.Bus)
		},
	}
	for name, pair := range pairs {
		b.Run(name, func(b *testing.B) {
			near, far := pair(b)
			message := make([]byte, 64)
			b.ReportAllocs()
			for b.Loop() {
				must(near.Write(message))
				must(far.Read(message))
				must(far.Write(message))
				must(near.Read(message))
			}
		})
	}
}

// A reader that parks must miss neither bytes nor the end, however they are cut
// into arrivals, and even when the two arrive together.
func TestAParkingReaderMissesNothing(t *testing.T) {
	overEachLink(t, func(n *testNet) {
		random := rand.New(rand.NewPCG(3, 3))
		for range 50 {
			near, far := n.link(n.a, n.b, host.Bus)
			reader := far.(*conn)
			if !reader.Parks() {
				n.Skip("TCP connections park only on Linux")
			}
			sizes, sent := make([]int, random.IntN(4)), 0
			for i := range sizes {
				sizes[i] = random.IntN(3000)
				sent += sizes[i]
			}
			go func() {
				for _, size := range sizes {
					must(near.Write(make([]byte, size)))
				}
				near.Close()
			}()
			if got, err := readParked(reader); got != sent || !errors.Is(err, io.EOF) {
				n.Fatalf("read %d of %d bytes, and then %v", got, sent, err)
			}
			far.Close()
		}
	})
}

func readParked(c *conn) (total int, err error) {
	resumed, buf := make(chan struct{}, 1), make([]byte, 1000)
	for n := 0; err == nil; total += n {
		if c.Park(resumer(func() { resumed <- struct{}{} })) {
			<-resumed
		}
		n, err = c.TryRead(buf)
	}
	return total, err
}
