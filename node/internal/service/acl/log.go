package acl

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// denialLog is ACL LOG.
type denialLog struct {
	entries []*logEntry // newest first
	nextID  int64
	totals  [reasons]int64
}

type logEntry struct {
	logSubject
	id, count        int64
	created, updated int64
	client           string
}

// logSubject is what makes two denials the same.
type logSubject struct {
	reason                reason
	context, object, user string
}

func (l *denialLog) add(c *engine.Call, why reason, object, user string) {
	const groupingMillis, groupingDepth = 60_000, 10
	const longestClient = 4 << 10 // a client chooses its name, and each entry has a copy
	l.totals[why]++
	subject := logSubject{why, "toplevel", strings.Clone(object), user}
	if c.Session.Kind == engine.Script {
		subject.context = "lua"
	} else if c.Outer != nil || c.Session.InTransaction() {
		subject.context = "multi"
	}
	recent := l.entries[:min(len(l.entries), groupingDepth)]
	entry := &logEntry{logSubject: subject, id: l.nextID, created: c.Now()}
	if i := slices.IndexFunc(recent, func(e *logEntry) bool { return e.logSubject == subject && c.Now()-e.updated <= groupingMillis }); i >= 0 {
		entry, l.entries = l.entries[i], slices.Concat(l.entries[:i], l.entries[i+1:])
	} else {
		l.nextID++
	}
	entry.count++
	client := c.Origin().Session.Describe()
	entry.updated, entry.client = c.Now(), strings.Clone(client[:min(len(client), longestClient)])
	l.entries = slices.Insert(l.entries, 0, entry)
	l.entries = l.entries[:min(len(l.entries), c.Config.ACLLogMaxLen)]
}

func (l *denialLog) command(c *engine.Call) (err error) {
	count := int64(10)
	switch {
	case len(c.Args) > 3:
		return c.SubcommandError()
	case c.Is(2, "reset"):
		l.entries = nil
		c.Reply.OK()
		return nil
	case len(c.Args) == 3:
		if count, err = c.Int(2); err != nil {
			return err
		}
	}
	shown, w := l.entries[:min(max(count, 0), int64(len(l.entries)))], c.Reply
	w.Array(len(shown))
	for _, entry := range shown {
		if c.Reply.Full() {
			return resp.ErrTooLarge
		}
		dated := c.Has(flavor.DatedDenials)
		if dated {
			w.Map(10)
		} else {
			w.Map(7)
		}
		w.IntField("count", entry.count)
		w.Field("reason", entry.reason.String())
		w.Field("context", entry.context)
		w.Field("object", entry.object)
		w.Field("username", entry.user)
		w.Bulk("age-seconds")
		w.Double(float64(c.Now()-entry.updated) / 1000)
		w.Field("client-info", entry.client)
		if dated {
			w.IntField("entry-id", entry.id)
			w.IntField("timestamp-created", entry.created)
			w.IntField("timestamp-last-updated", entry.updated)
		}
	}
	return nil
}

func (l *denialLog) info(i *engine.Info) {
	i.Int64("acl_access_denied_auth", l.totals[deniedAuth])
	i.Int64("acl_access_denied_cmd", l.totals[deniedCommand])
	i.Int64("acl_access_denied_key", l.totals[deniedKey])
	i.Int64("acl_access_denied_channel", l.totals[deniedChannel])
	i.Int64("acl_access_denied_tls_cert", l.totals[deniedCertificate])
	if i.Flavor.Has(flavor.DatabaseRights) {
		i.Int64("acl_access_denied_db", l.totals[deniedDatabase])
	}
}
