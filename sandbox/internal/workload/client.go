package workload

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
)

const (
	maxRedirects    = 16
	refreshInterval = 50 * time.Millisecond
)

var errRedirects = errors.New("too many redirects")

// routes is the slot map that the workers share.
type routes struct {
	mu     sync.Mutex
	known  []string
	owners [slot.Count]uint16 // indexes into known
	// epoch is the highest that a map has come with. An older map is from a node
	// that has been cut off, and could lead back to a replaced primary.
	epoch     uint64
	refreshed time.Time
}

func (r *routes) of(key string) string {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.known[r.owners[slot.Of(key)]]
}

// assign needs the lock.
func (r *routes) assign(first, last int, addr string) {
	i := slices.Index(r.known, addr)
	if i < 0 {
		i, r.known = len(r.known), append(slices.Clip(r.known), addr)
	}
	for n := max(first, 0); n <= min(last, slot.Count-1); n++ {
		r.owners[n] = uint16(i)
	}
}

// client is a cluster client for one goroutine. It never repeats a command that
// may have run.
type client struct {
	routes *routes
	config Config
	conns  map[string]*node.Client
}

func newClient(r *routes, config Config) *client {
	return &client{routes: r, config: config, conns: map[string]*node.Client{}}
}

func (c *client) close() {
	for _, conn := range c.conns {
		conn.Close()
	}
}

func (c *client) do(ctx context.Context, command, key string) (node.Reply, error) {
	addr, requests := c.routes.of(key), [][]string{{command, key}}
	for range maxRedirects {
		replies, err := c.send(ctx, addr, requests)
		if err != nil {
			c.refresh(ctx, addr)
			return node.Reply{}, err
		}
		reply := replies[len(replies)-1]
		if reply.Err() == nil {
			return reply, nil
		}
		switch words := strings.Fields(reply.Err().Error()); {
		case len(words) == 3 && words[0] == "ASK":
			addr, requests = words[2], [][]string{{"ASKING"}, {command, key}}
		case len(words) == 3 && words[0] == "MOVED":
			addr, requests = words[2], [][]string{{command, key}}
			c.routes.mu.Lock()
			c.routes.assign(slot.Of(key), slot.Of(key), addr)
			c.routes.mu.Unlock()
		default:
			c.refresh(ctx, addr)
			return reply, reply.Err()
		}
	}
	return node.Reply{}, errRedirects
}

func (c *client) send(ctx context.Context, addr string, requests [][]string) (replies []node.Reply, err error) {
	ctx, cancel := context.WithTimeout(ctx, c.config.Timeout)
	defer cancel()
	conn := c.conns[addr]
	if conn == nil {
		if conn, err = c.config.Dial(ctx, addr); err != nil {
			return nil, err
		}
		c.conns[addr] = conn
	}
	if replies, err = conn.Pipeline(ctx, requests); err != nil {
		conn.Close()
		delete(c.conns, addr)
	}
	return replies, err
}

// refresh fetches the slot map from some node, other than one that has just failed.
func (c *client) refresh(ctx context.Context, failed string) {
	r := c.routes
	r.mu.Lock()
	addr := r.known[rand.IntN(len(r.known))]
	due := time.Since(r.refreshed) >= refreshInterval && (addr != failed || len(r.known) == 1)
	if due {
		r.refreshed = time.Now()
	}
	r.mu.Unlock()
	if !due {
		return
	}
	replies, err := c.send(ctx, addr, [][]string{{"CLUSTER", "NODES"}})
	if err == nil && replies[0].Err() == nil {
		r.learn(replies[0].Text)
	}
}

// learn takes the slot map from the text of CLUSTER NODES.
func (r *routes) learn(text string) {
	const address, configEpoch, firstRange = 1, 6, 8
	var epoch uint64
	var primaries [][]string
	for line := range strings.Lines(text) {
		if fields := strings.Fields(line); len(fields) > firstRange {
			own, _ := strconv.ParseUint(fields[configEpoch], 10, 64)
			epoch, primaries = max(epoch, own), append(primaries, fields)
		}
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if epoch < r.epoch {
		return
	}
	r.epoch = epoch
	for _, fields := range primaries {
		addr, _, _ := strings.Cut(fields[address], "@")
		for _, text := range fields[firstRange:] {
			var slots slot.Range
			if n, _ := fmt.Sscanf(text, "%d-%d", &slots[0], &slots[1]); n > 0 {
				r.assign(slots[0], max(slots[0], slots[1]), addr)
			}
		}
	}
}
