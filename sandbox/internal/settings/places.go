package settings

import (
	"math"
	"net"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/failure"
)

// Places are the settings that say where nodes are, beyond their own ports.
type Places struct {
	// Endpoint is the port that leads to any running node. 0 is a free one at each start.
	Endpoint *int `json:"endpoint,omitempty"`
	// Mapped is nil unless clients are told other ports than the nodes' own.
	Mapped *PortRun `json:"mapped_ports,omitempty"`
	Zones  []string `json:"zones,omitempty"`
	// ZoneOf has each node's zone, by port.
	ZoneOf map[int]string `json:"node_zones,omitempty"`
}

// PortRun maps the port Inside to Outside, and each later port to one as much later.
type PortRun struct {
	// Inside is 0 until the nodes have their ports.
	Inside  int `json:"inside"`
	Outside int `json:"outside"`
}

// Of returns the outside port of a node, or 0 if it has none.
func (r *PortRun) Of(port int) int {
	if r == nil || port < r.Inside || r.Outside+port-r.Inside > math.MaxUint16 {
		return 0
	}
	return r.Outside + port - r.Inside
}

func (p Places) hasPlaces() bool { return p.Endpoint != nil || p.Mapped != nil || len(p.Zones) > 0 }

func (s *Settings) updatePlaces(o *Options) {
	if o.Endpoint != nil {
		s.Endpoint = o.Endpoint
	}
	if o.Announce == nil {
		return
	}
	host, first, _ := splitAnnounce(*o.Announce) // It has been checked.
	switch s.Announce = host; {
	case first == 0:
		s.Mapped = nil
	case s.Mapped == nil || s.Mapped.Outside != first:
		// The same flag again means the same ports, though the first node may have gone since.
		s.Mapped = &PortRun{Outside: first}
	}
}

// splitAnnounce reads HOST or HOST:FIRSTPORT.
func splitAnnounce(text string) (host string, first int, err error) {
	if _, notIP := netip.ParseAddr(text); notIP == nil || !strings.Contains(text, ":") {
		return text, 0, nil
	}
	return SplitAddr(text)
}

var (
	hostName = regexp.MustCompile(`^\w[\w.-]*$`)
	zoneName = regexp.MustCompile(`^\w[\w.-]*$`)
	// token is what a header carries unchanged.
	token = regexp.MustCompile(`^[!-~]*$`)
)

// SplitAddr reads a HOST:PORT that clients are to be told.
func SplitAddr(text string) (host string, port int, err error) {
	host, portText, splitErr := net.SplitHostPort(text)
	number, portErr := strconv.ParseUint(portText, 10, 16)
	ip, ipErr := netip.ParseAddr(host)
	if splitErr != nil || portErr != nil || number == 0 || ip.Zone() != "" || ipErr != nil && (!hostName.MatchString(host) || len(host) > 255) {
		return "", 0, failure.Usagef("cannot announce %q: give HOST:PORT, such as localhost:7001 or [::1]:7001", text)
	}
	return host, int(number), nil
}

// APIListenAddr returns APIAddr, which may be IP:PORT, :PORT for every address, or a bare port on loopback.
func (o *Options) APIListenAddr() (netip.AddrPort, error) {
	host, portText, err := net.SplitHostPort(o.APIAddr)
	if err != nil {
		host, portText = "localhost", o.APIAddr
	} else if host == "" {
		host = "0.0.0.0"
	}
	ip, ipErr := parseBind(host)
	port, portErr := strconv.ParseUint(portText, 10, 16)
	if ipErr != nil || portErr != nil {
		return netip.AddrPort{}, failure.Usagef("cannot serve the API on %q: give IP:PORT, such as 0.0.0.0:8080", o.APIAddr)
	}
	return netip.AddrPortFrom(ip, uint16(port)), nil
}

func (o *Options) checkPlaces() error {
	if o.Endpoint != nil && (*o.Endpoint < 0 || *o.Endpoint > math.MaxUint16) {
		return failure.Usagef("the endpoint cannot be %d, which is not a port", *o.Endpoint)
	}
	if _, _, err := splitAnnounce(valueOr(o.Announce, "")); err != nil {
		return err
	}
	for i, zone := range o.Zones {
		if !zoneName.MatchString(zone) {
			return failure.Usagef("%q cannot name a zone: use letters, digits, dots and dashes, as in a,b,c or eu-west-1a", zone)
		}
		if slices.Contains(o.Zones[:i], zone) {
			return failure.Usagef("the zone %s is listed twice", zone)
		}
	}
	return o.checkAPI()
}

func (o *Options) checkAPI() error {
	if o.APIAddr == "" {
		if o.Token != "" {
			return failure.Usagef("a token is for an API at an address of your choice: give that too, as in --api 0.0.0.0:8080")
		}
		return nil
	}
	switch addr, err := o.APIListenAddr(); {
	case err != nil:
		return err
	case !token.MatchString(o.Token):
		return failure.Usagef("a token is printable ASCII, with no spaces")
	case o.Token == "" && !addr.Addr().IsLoopback():
		return failure.Usagef("an API on %v lets other machines break the cluster: give it a token of its own, with --token", addr)
	}
	return nil
}

// PutInZone has a node report its zone, if it is in one and its version can.
func PutInZone(cfg *node.Config, zone string) error {
	const directive = "availability-zone"
	if zone == "" || !cfg.Has(directive) {
		return nil
	}
	return cfg.Set(directive, zone)
}
