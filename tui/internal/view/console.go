package view

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/input"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/tui/internal/console"
	"github.com/shardlab/shardlab/tui/internal/ink"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
)

const (
	maxExchanges = 100
	// maxReply and maxLine bound what is kept of a reply, and so the cost of drawing it.
	maxReply, maxLine = 256 << 10, 8 << 10
)

// consolePane is the part of the Node view that sends commands.
type consolePane struct {
	host      Host
	client    console.Client
	exchanges []*exchange
	// scroll is how many rows it has been moved from where it shows the newest exchange.
	scroll int
}

// exchange is a command that was typed. hops is nil until it has been answered.
type exchange struct {
	port    int
	command string
	hops    []hop
}

type hop struct {
	console.Hop
	lines []string
}

func (c *consolePane) followKey() Binding {
	short := "follow redirects"
	if c.client.Follows {
		short = "stop following"
	}
	return Binding{Keys: Keys("ctrl+r"), Name: "ctrl+r", Short: short, Long: "have the console follow redirects, as a cluster client does",
		Do: Just(func() { c.client.Follows, c.client.Map = !c.client.Follows, nil })}
}

func (c *consolePane) ask(move func(by int)) {
	c.host.Ask(Question{
		Topic: "console", Label: func() string { return fmt.Sprintf("%d> ", c.host.Scene().Selected) },
		Hint: "A command, such as GET foo or CLUSTER NODES. ↑↓ recall.",
		Keys: []Key{{Name: "tab", Does: "next node"}, {Name: "esc", Does: "leave"}},
		Bindings: func() []Binding {
			turn := func(by int) { move(by * max(c.host.Room().Height/2, 1)) }
			return []Binding{c.followKey(), {Keys: Keys("pgup", "pgdown"), Name: "pgup pgdn", Short: "scroll", Do: By(1, turn)}}
		},
		Repeats: true, Tab: c.nextNode, Answered: c.send,
	})
}

// nextNode goes round at either end.
func (c *consolePane) nextNode(direction int) {
	s := c.host.Scene()
	if c.host.MoveSelection(direction); c.host.Scene().Selected == s.Selected {
		c.host.MoveSelection(-direction * len(s.Cluster.Members))
	}
}

func (c *consolePane) send(command string) {
	s, client := c.host.Scene(), c.client
	x := &exchange{port: s.Selected, command: command}
	c.exchanges, c.scroll = append(c.exchanges[max(len(c.exchanges)-maxExchanges, 0):], x), 0
	args, err := input.Split(command)
	if err != nil {
		x.hops = []hop{newHop(console.Hop{Port: x.port, Err: err}, nil)}
		return
	}
	status := s.Cluster.Status
	c.host.Go(func(ctx context.Context, control sandbox.Control) (then func()) {
		var hops []hop
		for _, h := range client.Do(ctx, control, status, x.port, args) {
			hops = append(hops, newHop(h, args))
		}
		return func() {
			if x.hops = hops; client.Follows == c.client.Follows {
				c.client = client
			}
		}
	})
}

func newHop(h console.Hop, args []string) hop {
	var text string
	switch {
	case h.Err != nil:
		text = h.Err.Error()
	case h.Reply.Err() == nil && h.Reply.Text != "" && isReport(args):
		text = h.Reply.Text
	default:
		text = h.Reply.String()
	}
	shown := hop{Hop: h}
	shown.Reply.Items = nil
	for line := range strings.Lines(text[:min(len(text), maxReply)]) {
		if line = strings.TrimRight(line, "\r\n"); len(line) > maxLine {
			line = line[:maxLine] + " …"
		}
		shown.lines = append(shown.lines, line)
	}
	if len(text) > maxReply {
		shown.lines = append(shown.lines, "… and more, which shardlab call prints")
	}
	return shown
}

// isReport reports whether a command answers with lines for people, which valkey-cli too shows unquoted.
func isReport(args []string) bool {
	name := strings.ToLower(strings.Join(args[:min(len(args), 2)], " "))
	return strings.EqualFold(args[0], "info") || slices.Contains([]string{"cluster nodes", "cluster info", "client list", "client info"}, name)
}

// transcript is the exchanges as rows, of which those from top on are shown.
type transcript struct {
	head, rows  screen.Block
	top, height int
	// home is the top that shows the newest exchange: its end, or its start if it does not fit.
	home int
}

func (c *consolePane) layOut(s panel.Scene, size screen.Size, search *Search) transcript {
	t := transcript{head: c.cachedMap(s, size)}
	t.height = max(size.Height-len(t.head)-1, 1)
	newest := -1
	// Earlier exchanges are laid out only as far as they have been scrolled to.
	for _, x := range slices.Backward(c.exchanges) {
		if newest >= 0 && len(t.rows) > newest+t.height-c.scroll {
			break
		}
		if t.rows = screen.Stack(c.exchangeRows(s, x, size.Width, search), t.rows); newest < 0 {
			newest = len(t.rows)
		}
	}
	t.home = max(len(t.rows)-max(t.height, newest), 0)
	t.top = Step(t.home, c.scroll, max(len(t.rows)-t.height, 0)+1)
	return t
}

func (c *consolePane) move(by int, size screen.Size, search *Search) {
	c.scroll += by
	t := c.layOut(c.host.Scene(), size, search)
	c.scroll = t.top - t.home
}

func (c *consolePane) draw(s panel.Scene, size screen.Size, search *Search) screen.Block {
	t, title := c.layOut(s, size, search), "Console, to one node"
	if c.client.Follows {
		title = "Console, following redirects"
	}
	if len(c.exchanges) == 0 {
		t.rows = screen.Block{ink.Muted.Text(" Press Enter to send this node a command, such as GET foo or CLUSTER NODES.")}
	}
	if below := len(t.rows) - t.top - t.height; below > 0 {
		title += ": " + input.Plural(below, "line") + " below"
	}
	return screen.Stack(t.head, ink.Section(search.Title(title), t.rows[t.top:], size.Less(len(t.head))))
}

// cachedMap shows what the client believes, and where the cluster has moved on.
func (c *consolePane) cachedMap(s panel.Scene, size screen.Size) screen.Block {
	const leastHeight = 8
	title := ink.Plain.Text("The client's slot map")
	switch {
	case !c.client.Follows || size.Height < leastHeight:
		return nil
	case c.client.Map == nil:
		return screen.Block{ink.Heading(screen.Join(title, ink.Muted.Text(": none until the first MOVED")), size.Width)}
	}
	if stale := c.client.Map.Disputes(s.Cluster.Map); stale != nil {
		title = screen.Join(title, ink.Warn.Textf(": stale, %d has %v now", stale[0].Theirs, stale[0].Range))
	}
	return screen.Stack(screen.Block{ink.Heading(title, size.Width)}, s.SlotBar(c.client.Map, screen.Size{Width: size.Width}))
}

func (c *consolePane) exchangeRows(s panel.Scene, x *exchange, width int, search *Search) screen.Block {
	rows := ink.Strong.Text(x.command).Hang(screen.Join(screen.Space(1), s.Name(x.port), ink.Muted.Text("> ")), width)
	if x.hops == nil {
		return append(rows, ink.Muted.Text(" waiting for the reply; ctrl+c gives up"))
	}
	for _, h := range x.hops {
		if h.Why != "" {
			rows = append(rows, ink.Muted.Text(h.Why).Hang(screen.Join(ink.Accent.Text(" → "), s.Name(h.Port), ink.Muted.Text(": ")), width)...)
		}
		style := ink.Plain
		if _, redirected := h.Reply.Redirect(); redirected {
			style = ink.Warn
		} else if h.Err != nil || h.Reply.Err() != nil {
			style = ink.Bad
		}
		for _, line := range h.lines {
			if search.Words.Match(line) {
				rows = append(rows, wrapReply(s.Prose(style, line), width)...)
			}
		}
	}
	return rows
}

// wrapReply indents the rows after a line's first, so that the lines of a table can be told apart.
func wrapReply(line screen.Line, width int) screen.Block {
	const indent = 4
	first := line.Wrap(width - 1)[0]
	rows := screen.Block{screen.Join(screen.Space(1), first)}
	if _, rest := line.Split(first.Width()); rest.Width() > 0 {
		if strings.HasPrefix(rest.String(), " ") {
			_, rest = rest.Split(1)
		}
		rows = append(rows, rest.Hang(screen.Space(indent), width)...)
	}
	return rows
}
