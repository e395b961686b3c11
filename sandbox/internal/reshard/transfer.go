package reshard

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/database"
)

const (
	// batchSize is how many slots are open at a time.
	batchSize = 256
	// lanes is how many connections share a batch. A primary waits for its
	// replicas before each SETSLOT, and this lets those waits overlap.
	lanes = 128
	// keysPerMigrate bounds how long one MIGRATE holds up the source.
	keysPerMigrate = 200
	migrateTimeout = "5000" // milliseconds
)

// transfer carries slots along one leg.
type transfer struct {
	ctx            context.Context
	cluster        Cluster
	leg            Leg
	source, target []*client // by lane
	host, adminKey string
	database       int  // that the source's first lane has selected
	keys           *int // counts those moved
}

func (m *Mover) newTransfer(ctx context.Context, l Leg) *transfer {
	t := &transfer{ctx: ctx, cluster: m.Cluster, leg: l, host: m.Host, adminKey: m.AdminKey, keys: &m.keys}
	for range min(lanes, len(l.Slots)) {
		t.source, t.target = append(t.source, m.connect(l.Source.Port)), append(t.target, m.connect(l.Target.Port))
	}
	return t
}

// Migrate returns the command that moves keys of a database to a node, up to those keys.
func Migrate(host string, port, database int, adminKey string) []string {
	// An interrupted MIGRATE can leave a key on both nodes. Clients have been
	// using the source's, so that one replaces the other.
	return []string{"MIGRATE", host, strconv.Itoa(port), "", strconv.Itoa(database), migrateTimeout, "REPLACE", "AUTH2", node.AdminUser, adminKey, "KEYS"}
}

func (t *transfer) close() {
	for _, c := range slices.Concat(t.source, t.target) {
		c.close()
	}
}

// move takes slots all the way. The target hears of each step first, so that it
// is ready for the clients that the source then sends it.
func (t *transfer) move(slots []int) error {
	if err := t.open(slots); err != nil {
		return err
	}
	err := t.inEachDatabase(func() (err error) {
		for left := slots; len(left) > 0 && err == nil; {
			left, err = t.moveKeys(left, func(int) int { return keysPerMigrate })
		}
		return err
	})
	if err != nil {
		return err
	}
	return t.cluster.Irrevocably(t.leg.Source.Port, t.leg.Target.Port, func() error { return t.handOver(slots) })
}

// inEachDatabase runs a step with the source's first lane and MIGRATE turned to each
// database that holds keys. The slots must be open: only then can their keys reach no other.
func (t *transfer) inEachDatabase(step func() error) error {
	info, err := t.source[0].do(t.ctx, database.Inquiry()...)
	if err != nil {
		return err
	}
	for _, number := range database.InUse(info) {
		if number != t.database {
			if _, err := t.source[0].do(t.ctx, database.Select(number)...); err != nil {
				return err
			}
			t.database = number
		}
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// handOver gives the target slots whose keys it has, if that is still safe.
func (t *transfer) handOver(slots []int) error {
	if err := t.cluster.Agree(t.leg.Source.Port, t.leg.Target.Port); err != nil {
		return err
	}
	if err := t.setSlots(t.target, slots, "NODE", t.leg.Target.ID); err != nil {
		return err
	}
	err := t.setSlots(t.source, slots, "NODE", t.leg.Target.ID)
	if err != nil && strings.Contains(err.Error(), "only with masters") {
		return nil // It has heard over the bus that it lost its last slot.
	}
	return err
}

// moveHalf opens slots and moves half of each one's keys, in each database.
func (t *transfer) moveHalf(slots []int) error {
	if err := t.open(slots); err != nil {
		return err
	}
	return t.inEachDatabase(func() error {
		counts, err := t.source[0].pipeline(t.ctx, forSlots(slots, func(slot int) []string {
			return []string{"CLUSTER", "COUNTKEYSINSLOT", strconv.Itoa(slot)}
		}))
		if err != nil {
			return err
		}
		_, err = t.moveKeys(slots, func(slot int) int { return int(counts[slices.Index(slots, slot)].Int+1) / 2 })
		return err
	})
}

func (t *transfer) open(slots []int) error {
	if err := t.setSlots(t.target, slots, "IMPORTING", t.leg.Source.ID); err != nil {
		return err
	}
	return t.setSlots(t.source, slots, "MIGRATING", t.leg.Target.ID)
}

func (t *transfer) setSlots(clients []*client, slots []int, args ...string) error {
	commands := forSlots(slots, func(slot int) []string { return setSlot(slot, args...) })
	// One goes ahead, so that a node that times out does so only once.
	if _, err := clients[0].do(t.ctx, commands[0]...); err != nil || len(commands) == 1 {
		return err
	}
	var group errgroup.Group
	for lane, share := range slices.Collect(slices.Chunk(commands[1:], (len(commands)-2)/len(clients)+1)) {
		group.Go(func() error {
			_, err := clients[lane].pipeline(t.ctx, share)
			return err
		})
	}
	return group.Wait()
}

// moveKeys moves up to limit keys of each slot, and returns the slots that may
// have more. No key can join a slot that is migrating.
func (t *transfer) moveKeys(slots []int, limit func(slot int) int) (unfinished []int, err error) {
	source := t.source[0]
	lists, err := source.pipeline(t.ctx, forSlots(slots, func(slot int) []string {
		return []string{"CLUSTER", "GETKEYSINSLOT", strconv.Itoa(slot), strconv.Itoa(limit(slot))}
	}))
	if err != nil {
		return nil, err
	}
	for i, list := range lists {
		if len(list.Items) > 0 {
			unfinished = append(unfinished, slots[i])
		}
		// These are not pipelined: if the target cannot be reached, each would
		// hold up the source for the whole timeout.
		for keys := range slices.Chunk(list.Items, keysPerMigrate) {
			command := Migrate(t.host, t.leg.Target.Port, t.database, t.adminKey)
			for _, key := range keys {
				command = append(command, key.Text)
			}
			if _, err := source.do(t.ctx, command...); err != nil {
				return nil, err
			}
			*t.keys += len(keys)
		}
	}
	return unfinished, nil
}

func forSlots(slots []int, command func(slot int) []string) [][]string {
	commands := make([][]string, len(slots))
	for i, slot := range slots {
		commands[i] = command(slot)
	}
	return commands
}

// client connects when it is first used.
type client struct {
	cluster Cluster
	port    int
	conn    Conn
}

func (m *Mover) connect(port int) *client { return &client{cluster: m.Cluster, port: port} }

func (c *client) close() {
	if c.conn != nil {
		c.conn.Close()
	}
}

func (c *client) do(ctx context.Context, command ...string) (node.Reply, error) {
	replies, err := c.pipeline(ctx, [][]string{command})
	if err != nil {
		return node.Reply{}, err
	}
	return replies[0], nil
}

func (c *client) pipeline(ctx context.Context, commands [][]string) ([]node.Reply, error) {
	if c.conn == nil {
		conn, err := c.cluster.Connect(c.port)
		if err != nil {
			return nil, err
		}
		c.conn = conn
	}
	return c.conn.Pipeline(ctx, commands)
}
