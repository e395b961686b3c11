package monkeytest

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
)

const (
	// firstWrites are made before any fault.
	firstWrites = 150
	// writePause paces those that follow.
	writePause = 2 * time.Millisecond
	// writeTimeout is when a write is given up, and counts as unacknowledged.
	writeTimeout = 100 * time.Millisecond
	keysInSlot   = 12
)

// tags returns the hash tags of the test's keys. Their slots are those that
// verbs move first, the lowest of each primary, and a few others.
var tags = sync.OnceValue(func() (tags []string) {
	wanted := map[int]bool{}
	for _, first := range []int{0, 5461, 8192, 10923} {
		for _, offset := range []int{0, 1, 7, 90, 2000} {
			wanted[first+offset] = true
		}
	}
	for i := 0; len(wanted) > 0; i++ {
		if tag := strconv.Itoa(i); wanted[slot.Of(tag)] {
			delete(wanted, slot.Of(tag))
			tags = append(tags, tag)
		}
	}
	return tags
})

// dial connects as an application does, so that faults and the file's rules apply.
func (r *run) dial(ctx context.Context, port int) (*node.Client, error) {
	conn, err := new(net.Dialer).DialContext(ctx, "tcp", address(port))
	if err != nil {
		return nil, err
	}
	client := node.NewClient(conn)
	if login := r.plan.hardening.login; login != nil {
		// A refusal shows in the next command. A node that is new may ask for no password.
		if _, err := client.Pipeline(ctx, [][]string{login}); err != nil {
			return nil, err
		}
	}
	return client, nil
}

// bystander returns a client that a node has answered, or nil.
func (r *run) bystander(port int) *node.Client {
	ctx, cancel := context.WithTimeout(r.ctx, writeTimeout)
	defer cancel()
	client, err := r.dial(ctx, port)
	if err != nil || !answers(ctx, client) {
		return nil
	}
	return client
}

func answers(ctx context.Context, client *node.Client) bool {
	ctx, cancel := context.WithTimeout(ctx, writeTimeout)
	defer cancel()
	_, err := client.Pipeline(ctx, [][]string{{"PING"}})
	return err == nil
}

// writer adds members to sets, a new one each time. So a write that arrives
// late undoes no other, and a key that was lost and made again still shows it.
type writer struct {
	*run
	dice   dice
	conns  map[int]*node.Client
	routes map[int]int
	count  int
}

// startWriting makes the first writes, and goes on until stop is called.
func (r *run) startWriting() (stop func(), err error) {
	w := &writer{run: r, dice: newDice(r.Seed), conns: map[int]*node.Client{}, routes: map[int]int{}}
	for range firstWrites {
		if err := w.write(r.ctx, r.Patience); err != nil {
			w.close()
			return nil, fmt.Errorf("a write to a cluster that is ready: %w", err)
		}
	}
	ctx, cancel := context.WithCancel(r.ctx)
	done := make(chan struct{})
	r.background.Go(func() {
		defer close(done)
		defer w.close()
		for ; ctx.Err() == nil; time.Sleep(writePause) {
			_ = w.write(ctx, writeTimeout) // Faults make many fail.
		}
	})
	return func() { cancel(); <-done }, nil
}

func (w *writer) close() {
	for _, conn := range w.conns {
		conn.Close()
	}
}

func (w *writer) write(ctx context.Context, timeout time.Duration) error {
	ctx, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	w.count++
	entry := write{key: fmt.Sprintf("{%s}%d.", oneOf(w.dice, tags()...), w.dice.IntN(keysInSlot)), value: strconv.Itoa(w.count), sent: time.Now()}
	add, n := []string{"SADD", entry.key, entry.value}, slot.Of(entry.key)
	if entry.port = w.routes[n]; entry.port == 0 {
		entry.port = oneOf(w.dice, w.ledger.nodes()...)
	}
	delete(w.routes, n)
	for commands, hops := [][]string{add}, 0; ; hops++ {
		reply, err := w.send(ctx, entry.port, commands...)
		if err == nil {
			break
		}
		words := strings.Fields(reply.Text)
		if len(words) != 3 || words[0] != "MOVED" && words[0] != "ASK" || hops == 5 {
			return err
		}
		if entry.port, err = strconv.Atoi(words[2][strings.LastIndex(words[2], ":")+1:]); err != nil {
			return err
		}
		if commands = [][]string{add}; words[0] == "ASK" {
			commands = [][]string{{"ASKING"}, add}
		}
	}
	w.routes[n], entry.acknowledged = entry.port, time.Now()
	if w.plan.temper == confirmed {
		reply, _ := w.send(ctx, entry.port, []string{"WAIT", "1", "20"})
		entry.confirmed = reply.Int > 0
	}
	w.ledger.add(entry)
	return nil
}

// send returns the last reply.
func (w *writer) send(ctx context.Context, port int, commands ...[]string) (node.Reply, error) {
	if w.conns[port] == nil {
		conn, err := w.dial(ctx, port)
		if err != nil {
			return node.Reply{}, err
		}
		w.conns[port] = conn
	}
	replies, err := w.conns[port].Pipeline(ctx, commands)
	if err != nil {
		w.conns[port].Close()
		delete(w.conns, port)
		return node.Reply{}, err
	}
	last := replies[len(replies)-1]
	return last, last.Err()
}

// contents returns the members of each of the test's keys on a primary. It
// fails if the node has any key that it does not serve.
func (r *run) contents(port int, serves func(key string) bool) (map[string][]string, error) {
	ctx, cancel := context.WithTimeout(r.ctx, r.Patience)
	defer cancel()
	client, err := r.dial(ctx, port)
	if err != nil {
		return nil, err
	}
	defer client.Close()
	var reads [][]string
	for cursor := ""; cursor != "0"; {
		page, err := client.Do(ctx, "SCAN", cmp.Or(cursor, "0"), "COUNT", "10000")
		if err != nil {
			return nil, fmt.Errorf("SCAN on %d: %w", port, err)
		}
		cursor = page.Items[0].Text
		for _, key := range page.Items[1].Items {
			if !serves(key.Text) {
				return nil, fmt.Errorf("%d has %s, whose slot %d it does not serve", port, key.Text, slot.Of(key.Text))
			}
			if strings.HasPrefix(key.Text, "{") {
				reads = append(reads, []string{"SMEMBERS", key.Text})
			}
		}
	}
	replies, err := client.Pipeline(ctx, reads)
	contents := map[string][]string{}
	for i, reply := range replies {
		if err := reply.Err(); err != nil {
			return nil, fmt.Errorf("%v on %d: %w", reads[i], port, err)
		}
		for _, member := range reply.Items {
			contents[reads[i][1]] = append(contents[reads[i][1]], member.Text)
		}
	}
	return contents, err
}
