package cluster

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
	"github.com/shardlab/shardlab/node/slot"
)

// ErrDamagedConfig is wrapped by every error of Load.
var ErrDamagedConfig = errors.New("damaged cluster config")

// Load returns the state of a node that restarts from its nodes.conf, which
// any version of the server may have written.
func Load(config []byte, settings Settings, random Random, now time.Time) (*State, error) {
	l := loader{State: newState(random, now), tls: settings.TLS, flavor: settings.Flavor, described: map[*Node]bool{}}
	s := l.State
	for i, line := range strings.Split(strings.TrimPrefix(string(config), "\ufeff"), "\n") {
		if err := l.readLine(strings.Fields(line)); err != nil {
			return nil, fmt.Errorf("%w: line %d: %w", ErrDamagedConfig, i+1, err)
		}
	}
	switch {
	case s.myself == nil:
		return nil, fmt.Errorf("%w: no node is flagged myself", ErrDamagedConfig)
	case !l.sawVars:
		// It is the last line, so the file was cut short, and a vote may be missing.
		return nil, fmt.Errorf("%w: the vars line is missing", ErrDamagedConfig)
	}
	for _, n := range s.nodes {
		s.currentEpoch = max(s.currentEpoch, n.configEpoch)
		if n.primary != nil {
			n.shard = n.primary.shard
		}
	}
	s.start(settings)
	if s.myself.primary != nil {
		s.replicate(s.myself.primary, false)
	}
	return s, nil
}

// nodeNamed returns the node with an ID. One that is not in the table is added,
// with no address until it is described or heard from.
func (s *State) nodeNamed(name string) (*Node, error) {
	id, ok := bus.ParseID(name)
	if !ok {
		return nil, fmt.Errorf("%q is not a node ID", name)
	}
	if n := s.byID.get(id); n != nil {
		return n, nil
	}
	return s.addNode(id, bus.FlagNoAddress), nil
}

type loader struct {
	*State
	tls       bool
	flavor    flavor.Flavor
	described map[*Node]bool
	sawVars   bool
}

func (l *loader) readLine(fields []string) error {
	switch {
	case len(fields) == 0:
		return nil
	case strings.EqualFold(fields[0], "vars"):
		return l.readVars(fields[1:])
	case len(fields) < 8:
		return fmt.Errorf("a node needs 8 fields, and this has %d", len(fields))
	}
	n, err := l.nodeNamed(fields[0])
	if err != nil {
		return err
	}
	if l.described[n] {
		return fmt.Errorf("node %v is described twice", n.id)
	}
	l.described[n] = true
	if err := l.readAddress(n, fields[1]); err != nil {
		return err
	}
	if err := l.readFlags(n, fields[2]); err != nil {
		return err
	}
	if err := l.readRole(n, fields[3], fields[6]); err != nil {
		return err
	}
	if fields[5] != "0" {
		n.pongReceived = l.now
	}
	return l.readSlots(n, fields[8:])
}

func (l *loader) readVars(fields []string) (err error) {
	if len(fields)%2 != 0 {
		return errors.New("a variable has no value")
	}
	l.sawVars = true
	for ; len(fields) > 0 && err == nil; fields = fields[2:] {
		switch strings.ToLower(fields[0]) {
		case "currentepoch":
			l.currentEpoch, err = parseEpoch(fields[1])
		case "lastvoteepoch":
			l.lastVoteEpoch, err = parseEpoch(fields[1])
		}
	}
	return err
}

// readAddress reads ip:port[@bus-port][,hostname[,name=value...]].
func (l *loader) readAddress(n *Node, text string) error {
	parts := strings.Split(text, ",")
	endpoint, busPort, hasBusPort := strings.Cut(parts[0], "@")
	colon := strings.LastIndexByte(endpoint, ':')
	if colon < 0 || !bus.IsPlain(endpoint) {
		return fmt.Errorf("%q is not an address", parts[0])
	}
	named := map[string]string{}
	for _, part := range parts[min(2, len(parts)):] {
		name, value, ok := strings.Cut(part, "=")
		if !ok {
			return fmt.Errorf("%q is not of the form name=value", part)
		}
		named[name] = value
	}

	// The port in the address is of the kind that no field names.
	port, tcp, tls := endpoint[colon+1:], named["tcp-port"], named["tls-port"]
	switch {
	case tcp == "" && (tls != "" || !l.tls):
		tcp = port
	case tls == "":
		tls = port
	}
	var errs [5]error
	n.address.IP = endpoint[:colon]
	n.address.TCPPort, errs[0] = parsePort(tcp)
	n.address.TLSPort, errs[1] = parsePort(tls)
	if n.address.BusPort, errs[2] = parsePort(busPort); !hasBusPort {
		n.address.BusPort = uint16(n.address.ClientPort(l.tls)) + BusPortOffset
	}

	names := bus.Names{Nodename: named["nodename"], ClientIPv4: named["client-ipv4"], ClientIPv6: named["client-ipv6"]}
	names.Zone = named["availability-zone"]
	names.ClientPort, errs[3] = parsePort(named["client-tcp-port"])
	names.ClientTLSPort, errs[4] = parsePort(named["client-tls-port"])
	if len(parts) > 1 {
		names.Hostname = parts[1]
	}
	n.setNames(knownNames(l.flavor, names))
	if shard, ok := named["shard-id"]; ok {
		if n.shard, ok = bus.ParseID(shard); !ok {
			return fmt.Errorf("%q is not a shard ID", shard)
		}
	}
	return cmp.Or(errs[:]...)
}

func (l *loader) readFlags(n *Node, text string) error {
	n.flags = 0
	synonyms := strings.NewReplacer("primary", "master", "replica", "slave")
	for name := range strings.SplitSeq(synonyms.Replace(strings.ToLower(text)), ",") {
		known := name == "noflags"
		for _, f := range flagNames {
			if f.name == name && f.flag != bus.FlagHandshake {
				n.flags, known = n.flags|f.flag, true
			}
		}
		if !known {
			return fmt.Errorf("%q is not a flag of a saved node", name)
		}
	}
	if n.Is(bus.FlagMyself) {
		if l.myself != nil {
			return errors.New("a second node is flagged myself")
		}
		l.myself = n
	}
	if len(n.replicas) > 0 {
		n.flags |= bus.FlagMigrateTo
	}
	if n.Is(bus.FlagNoAddress) && l.flavor.Has(flavor.FailWithoutAddress) {
		n.flags = n.flags&^bus.FlagPFail | bus.FlagFail
	}
	n.troubled().failedAt = l.now
	l.setSuspected(n, n.Is(bus.FlagPFail))
	return nil
}

func (l *loader) readRole(n *Node, primaryID, epoch string) (err error) {
	if n.IsPrimary() && n.IsReplica() {
		return errors.New("a node is flagged both master and slave")
	}
	if n.configEpoch, err = parseEpoch(epoch); err != nil || primaryID == "-" {
		return err
	}
	primary, err := l.nodeNamed(primaryID)
	if err != nil {
		return err
	}
	if primary == n || n.IsPrimary() {
		return fmt.Errorf("node %v cannot follow %v", n.id, primary.id)
	}
	n.attach(primary)
	n.configEpoch = 0 // the line gave its primary's
	return nil
}

// readSlots reads fields such as 866, 0-5460, [93->-id] and [77-<-id].
func (l *loader) readSlots(n *Node, fields []string) error {
	var ranges []slot.Range
	for _, field := range fields {
		if inner, isOpen := strings.CutPrefix(field, "["); isOpen {
			open, arrow := l.importing, "-<-"
			if strings.Contains(inner, "->-") {
				open, arrow = l.migrating, "->-"
			}
			number, id, _ := strings.Cut(strings.TrimSuffix(inner, "]"), arrow)
			if err := l.openSlot(open, number, id); err != nil {
				return err
			}
			continue
		}
		from, to, isRange := strings.Cut(field, "-")
		if !isRange {
			to = from
		}
		first, errFirst := parseSlot(from)
		last, errLast := parseSlot(to)
		if errFirst != nil || errLast != nil || first > last {
			return fmt.Errorf("%q is not a range of slots", field)
		}
		ranges = append(ranges, slot.Range{first, last})
	}
	n.slots = slotset.FromRanges(ranges...)
	for _, h := range l.slots.holdings(n.slots) {
		if h.owner != nil {
			return fmt.Errorf("two nodes serve %s", h.slots.Describe())
		}
	}
	l.slots = l.slots.with(n.slots, n)
	return nil
}

func parseEpoch(text string) (uint64, error) {
	epoch, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, fmt.Errorf("%q is not an epoch", text)
	}
	return epoch, nil
}

// parsePort takes an absent port for 0.
func parsePort(text string) (uint16, error) {
	port, err := strconv.ParseUint(cmp.Or(text, "0"), 10, 16)
	if err != nil {
		return 0, fmt.Errorf("%q is not a port", text)
	}
	return uint16(port), nil
}
