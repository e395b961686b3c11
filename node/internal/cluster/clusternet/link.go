package clusternet

import (
	"maps"
	"net/netip"
	"slices"

	"github.com/shardlab/shardlab/node/internal/cluster"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
	"github.com/shardlab/shardlab/node/internal/wire/bus"
)

// link is the socket behind one of the state machine's links.
type link struct {
	id     cluster.LinkID
	driver *Driver
	// conn is nil while the link is being dialled.
	conn     *process.Conn
	splitter bus.Splitter
}

// Receive and Close implement [process.Sink].
func (l *link) Receive(p []byte) { l.driver.read(l, p) }
func (l *link) Close()           { l.driver.CloseLink(l.id) }

// maxKept is about what a socket would hold for a real server that is loading.
const maxKept = 1 << 20

// Filter throws away incoming frames of one type, or all of them.
type Filter struct {
	On, All bool
	Type    bus.Type
	// CloseLink also closes the link that such a frame came on.
	CloseLink bool
}

func (d *Driver) accept(conn *process.Conn) {
	d.newLink(d.Step().Accept(d.ipsOf(conn))).serve(conn)
}

func (d *Driver) newLink(id cluster.LinkID) *link {
	for len(d.links) <= id.Place() {
		d.links = append(d.links, nil)
	}
	if old := d.links[id.Place()]; old != nil {
		d.forget(old.id) // The batch that closes it is still being carried out.
	}
	l := &link{id: id, driver: d}
	d.links[id.Place()] = l
	return l
}

// link returns nil for one that has ended.
func (d *Driver) link(id cluster.LinkID) *link {
	if at := id.Place(); at < len(d.links) && d.links[at] != nil && d.links[at].id == id {
		return d.links[at]
	}
	return nil
}

func (l *link) serve(conn *process.Conn) {
	l.conn = conn
	conn.ReceiveInto(l)
}

func (d *Driver) ipsOf(conn *process.Conn) (local, remote string) {
	localIP, remoteIP := conn.IPs()
	return d.localIP.spell(localIP), d.remoteIP.spell(remoteIP)
}

// lastIP keeps the text of an IP, which the next link most likely shares.
type lastIP struct {
	ip   netip.Addr
	text string
}

func (last *lastIP) spell(ip netip.Addr) string {
	if !ip.IsValid() {
		return ""
	}
	if ip != last.ip {
		*last = lastIP{ip, ip.String()}
	}
	return last.text
}

func (d *Driver) read(l *link, p []byte) {
	if !d.joined {
		if d.kept[l.id] = append(d.kept[l.id], p...); len(d.kept[l.id]) > maxKept {
			d.CloseLink(l.id)
		}
	} else if err := l.splitter.Feed(p, func(frame []byte) { d.receive(l, frame) }); err != nil {
		d.process.Logf(config.LogWarning, "Closing the bus link with %v: %v", l.conn.RemoteAddr(), err)
		d.CloseLink(l.id)
	}
}

func (d *Driver) readKept() {
	for _, id := range slices.Sorted(maps.Keys(d.kept)) {
		if l := d.link(id); l != nil {
			d.read(l, d.kept[id])
		}
	}
	d.kept = nil
}

func (d *Driver) receive(l *link, frame []byte) {
	kind := bus.TypeOf(frame)
	d.traffic.Received.add(kind, len(frame))
	f, err := d.decoder.Decode(frame)
	switch {
	case err != nil:
		d.state.CountReceived(kind)
		d.process.Logf(config.LogWarning, "Ignoring a frame from %v: %v", l.conn.RemoteAddr(), err)
	case d.Filter.All || d.Filter.On && kind == d.Filter.Type:
		d.state.CountReceived(kind)
		if d.Filter.CloseLink {
			d.CloseLink(l.id)
		}
	case d.Step().Receive(l.id, f) && f.Type.IsPublish():
		d.options.Deliver(f.Channel, f.Message, f.Type == bus.PublishShard)
		f.Channel, f.Message = "", "" // or the decoder would keep a large message alive
	}
}

// send writes frames to their links: those for one link together, where they
// follow each other.
func (d *Driver) send(sends []cluster.Send) {
	if len(sends) == 0 {
		return
	}
	buf := borrowBuffer()
	defer returnBuffer(buf)
	for i := range sends {
		send, start := &sends[i], len(*buf)
		*buf = bus.Append(*buf, &send.Frame)
		d.traffic.Sent.add(send.Frame.Type, len(*buf)-start)
		if observe := d.options.OnFrame; observe != nil && !observe(d.state, send, len(*buf)-start) {
			*buf = (*buf)[:start]
		}
		if i+1 == len(sends) || sends[i+1].Link != send.Link {
			d.write(send.Link, *buf)
			*buf = (*buf)[:0]
		}
	}
	clear(sends) // their memory is reused, and would keep large messages alive
}

func (d *Driver) write(id cluster.LinkID, p []byte) {
	l := d.link(id)
	if l == nil || len(p) == 0 {
		return
	}
	l.conn.Send(p)
	if limit := d.process.Config.ClusterLinkSendbufLimit; limit > 0 && int64(l.conn.Queued()) > limit {
		d.process.Logf(config.LogWarning, "Closing the bus link with %v: %d unsent bytes pass cluster-link-sendbuf-limit",
			l.conn.RemoteAddr(), l.conn.Queued())
		d.traffic.Overflows++
		d.CloseLink(id)
	}
}

// CloseLink ends a link, as a failure of the network would.
func (d *Driver) CloseLink(id cluster.LinkID) {
	if d.link(id) != nil {
		d.forget(id)
		d.Step().LinkDown(id)
	}
}

func (d *Driver) forget(id cluster.LinkID) {
	switch l := d.link(id); {
	case l == nil:
		return
	case l.conn == nil:
		d.dialling[id]()
		delete(d.dialling, id)
	default:
		_ = l.conn.Close()
	}
	d.links[id.Place()] = nil
	delete(d.kept, id)
}

// Backlog returns how many bytes a link has yet to send, and whether it is up.
func (d *Driver) Backlog(id cluster.LinkID) (queued int, up bool) {
	if l := d.link(id); l != nil && l.conn != nil {
		return l.conn.Queued(), true
	}
	return 0, false
}

// TotalBacklog returns how many bytes all links have yet to send.
func (d *Driver) TotalBacklog() int {
	total := d.state.UnsentMessageBytes()
	for _, l := range d.links {
		if l != nil && l.conn != nil {
			total += l.conn.Queued()
		}
	}
	return total
}
