package fleet

import (
	"cmp"
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strconv"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
	"github.com/shardlab/shardlab/sandbox/internal/record"
	"github.com/shardlab/shardlab/sandbox/internal/report"
	"github.com/shardlab/shardlab/sandbox/internal/settings"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/survey"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// endpointName stands for the endpoint where Announce takes a node.
const endpointName = "endpoint"

// address is where clients reach a node.
type address struct {
	host string
	port int
}

func (a address) String() string { return words.Addr(a.host, a.port) }

// place settles what the settings leave open until the nodes have their ports.
func (f *Fleet) place() error {
	ports := f.Ports()
	if run := f.Settings.Mapped; run != nil {
		run.Inside = cmp.Or(run.Inside, ports[0])
		if last := ports[len(ports)-1]; run.Of(last) == 0 {
			return failure.Usagef("cannot announce ports from %d on: that leaves none for %d", run.Outside, last)
		}
	}
	if f.Settings.Endpoint == nil {
		return nil
	}
	return f.openEndpoint(*f.Settings.Endpoint)
}

// mapped returns the outside address of a node, or the zero value if it has only its own port.
func (f *Fleet) mapped(port int) address {
	if announced := (*f.announced.Load())[port]; announced.port != 0 {
		return announced
	}
	if outside := f.Settings.Mapped.Of(port); outside != 0 && f.member(port) != nil {
		return address{f.Settings.ClientHost(), outside}
	}
	return address{}
}

// clientAddr returns where clients reach a node, or the endpoint.
func (f *Fleet) clientAddr(port int) address {
	return cmp.Or(f.mapped(port), address{f.Settings.ClientHost(), port})
}

// forwarding is every node's node.Env.Forwarding.
func (f *Fleet) forwarding(ip string, port int) (outsideHost string, outsidePort int) {
	outside := f.mapped(port)
	if outside.port == 0 || !f.isOwn(ip, port) {
		return "", 0
	}
	return outside.host, outside.port
}

// isOwn tells a node from a guest that has the same port on another machine.
func (f *Fleet) isOwn(ip string, port int) bool {
	if parsed, _ := netip.ParseAddr(ip); ip == "" || parsed.IsLoopback() {
		return true
	}
	var announced string
	if m := f.member(port); m != nil {
		announced, _ = m.setup.Config.Get("cluster-announce-ip")
	}
	return ip == announced
}

// Describe returns the part of the status that the nodes tell, with their addresses.
func (f *Fleet) Describe(sv *survey.Survey) status.Status {
	described := sv.Describe(f.Settings.ClientHost())
	for i := range described.Nodes {
		n := &described.Nodes[i]
		if n.Addr = f.clientAddr(n.Port).String(); n.Addr != f.Addr(n.Port) {
			n.RealAddr = f.Addr(n.Port)
		}
	}
	return described
}

// Announcement says that clients reach a node, or the endpoint, at a HOST:PORT.
type Announcement struct{ Name, Addr string }

// Announce changes what every node tells clients, at one moment or not at all.
func (f *Fleet) Announce(to report.Audience, announcements []Announcement) error {
	f.announcing.Lock()
	defer f.announcing.Unlock()
	changes, err := f.readAnnouncements(announcements)
	if err != nil {
		return err
	}
	taken := map[address]int{}
	for _, port := range f.Ports() {
		outside := cmp.Or(changes[port], f.mapped(port))
		if other, clash := taken[outside]; clash && outside.port != 0 {
			return fmt.Errorf("%d and %d would both be at %v: give each its own address", other, port, outside)
		}
		taken[outside] = port
	}
	line := []string{"announce"}
	for _, port := range slices.Sorted(maps.Keys(changes)) {
		line = append(line, fmt.Sprint(f.nameOf(port), "=", changes[port]))
	}
	if len(changes) > 0 {
		next := map[int]address{}
		maps.Copy(next, *f.announced.Load())
		maps.Copy(next, changes)
		f.announced.Store(&next)
		f.History.Act(record.Action{Line: line})
	}
	f.showAddresses(to)
	return nil
}

func (f *Fleet) readAnnouncements(announcements []Announcement) (map[int]address, error) {
	if f.Life.Err() != nil {
		return nil, failure.ErrNotRunning
	}
	changes := map[int]address{}
	for _, a := range announcements {
		host, outside, err := settings.SplitAddr(a.Addr)
		if err != nil {
			return nil, err
		}
		port := f.endpoint
		if a.Name != endpointName {
			if port, err = f.ResolveOne(a.Name); err != nil {
				return nil, err
			}
		} else if port == 0 {
			return nil, fmt.Errorf("the sandbox has no %s: start it with --endpoint PORT", endpointName)
		}
		if _, twice := changes[port]; twice {
			return nil, failure.Usagef("%s is given two addresses", f.nameOf(port))
		}
		changes[port] = address{host, outside}
	}
	return changes, nil
}

// ClearAnnounced undoes every Announce.
func (f *Fleet) ClearAnnounced(to report.Audience) error {
	if f.Life.Err() != nil {
		return failure.ErrNotRunning
	}
	f.announcing.Lock()
	defer f.announcing.Unlock()
	f.announced.Store(new(map[int]address))
	f.History.Act(record.Action{Line: []string{"announce", "--clear"}})
	f.showAddresses(to)
	return nil
}

func (f *Fleet) nameOf(port int) string {
	if port == f.endpoint {
		return endpointName
	}
	return strconv.Itoa(port)
}

func (f *Fleet) showAddresses(to report.Audience) {
	ports, hosts := f.Ports(), map[string]bool{}
	if f.endpoint != 0 {
		ports = append(ports, f.endpoint)
	}
	for _, port := range ports {
		outside := f.clientAddr(port)
		to.Say("%s is at %v", f.nameOf(port), outside)
		hosts[outside.host] = true
	}
	if f.Certificates == nil {
		return
	}
	for _, host := range slices.Sorted(maps.Keys(hosts)) {
		if _, err := f.Certificates.ClientConfig([]string{host}); err != nil {
			to.Say("note: the nodes' certificate does not name %s, so clients will refuse it: start the sandbox with --announce %[1]s", host)
		}
	}
}
