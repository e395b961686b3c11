package replication

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/internal/base/blocks"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/durability/lineage"
	"github.com/shardlab/shardlab/node/internal/durability/snapshot"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func (r *Replication) sync(c *engine.Call) error {
	if c.Session.Kind != engine.Client {
		return refusalOfNonClient(c)
	}
	rep := r.caller(c.Session)
	if err := r.syncRefusal(c, rep); err != nil {
		return err
	}
	rep.mute = true
	r.fullSync(rep, event.NoHistory, 0)
	return nil
}

func (r *Replication) psync(c *engine.Call) error {
	if c.Session.Kind != engine.Client {
		return refusalOfNonClient(c)
	}
	id, rep := c.Args[1], r.caller(c.Session)
	if c.Is(3, "failover") {
		if err := r.takeOver(id); err != nil {
			return err
		}
	}
	if err := r.syncRefusal(c, rep); err != nil {
		return err
	}
	next, err := c.Int(2)
	if err != nil {
		return err
	}
	switch missed, whyNot := r.since(id, next); whyNot {
	case "":
		r.partialSync(rep, missed)
	case event.NoHistory:
		r.fullSync(rep, whyNot, 0)
	default:
		r.stats.partialRefused++
		r.fullSync(rep, whyNot, next)
	}
	return nil
}

func refusalOfNonClient(c *engine.Call) error {
	if c.Session.Kind == engine.Replica {
		return nil // it is being served already
	}
	return resp.Error("ERR SYNC and PSYNC need a connection of their own")
}

func (r *Replication) syncRefusal(c *engine.Call, rep *replica) error {
	switch {
	case r.failover != nil:
		return resp.Error("NOMASTERLINK Can't SYNC while failing over")
	case r.primary != nil && r.primary.phase != connected:
		return resp.Error("NOMASTERLINK Can't SYNC while not connected with my master")
	case c.Reply.Len() > 0:
		return resp.Error("ERR SYNC and PSYNC are invalid with pending output")
	case (rep.noKeys || rep.noFunctions) && !rep.eof:
		return resp.Error("ERR Filtered replica requires EOF capability")
	}
	return nil
}

func (r *Replication) partialSync(rep *replica, missed []byte) {
	r.stats.partialAccepted++
	r.logf(config.LogNotice, "The replica %s resumes with %d bytes from the backlog", rep.name(), len(missed))
	r.attach(rep)
	r.losses.confirm(rep, r.record.Offset-int64(len(missed)))
	answer := "+CONTINUE"
	if rep.psync2 {
		answer += " " + r.record.ID + r.ancestorsFor(rep)
	}
	rep.held = append([]byte(answer+"\r\n"), missed...)
	r.startStreaming(rep)
	r.pingIfDue(r.now())
}

func (r *Replication) fullSync(rep *replica, why event.Rule, asked int64) {
	r.stats.fullSyncs++
	r.attach(rep)
	rep.stage, rep.request = awaitingSnapshot, syncRequest{why: why, offset: asked, at: r.now()}
	r.startSnapshots(rep.request.at)
}

func (r *Replication) sendSnapshot(rep *replica) {
	r.emitAbout(rep, "sends a snapshot to", event.Event{Kind: event.FullSyncStarted, Rule: rep.request.why, Grounds: event.Grounds{Offset: rep.request.offset}})
	r.flush()
	rep.stage, r.selected.Named, r.asked = transferring, false, 0
	var answer []byte
	if !rep.mute {
		answer = fmt.Appendf(nil, "+FULLRESYNC %s %d%s\r\n", r.record.ID, r.record.Offset, r.ancestorsFor(rep))
	}
	data := r.snapshotFor(rep)
	if data.Unfit != nil {
		data.Stop()
		r.refuseSnapshot(rep, answer, data.Unfit)
		return
	}
	if socket, ok := rep.session.Conn.(io.Writer); ok && !data.Small {
		r.startTransfer(rep, answer, data, socket)
	} else {
		payload := data.Bytes()
		r.stats.bytesOut += int64(len(payload))
		rep.session.Stream(append(fmt.Appendf(answer, "$%d\r\n", len(payload)), payload...))
		r.transferred(rep, false)
	}
	r.pingIfDue(r.now())
}

// refuseSnapshot sends an error in the snapshot's place, which a replica of any version shows.
func (r *Replication) refuseSnapshot(rep *replica, answer []byte, why error) {
	r.logf(config.LogWarning, "Can't store key for the replica %s: %v", rep.name(), why)
	rep.session.Stream(fmt.Appendf(answer, "-ERR %v\r\n", why))
	r.emitAbout(rep, "drops its replica", event.Event{Kind: event.ReplicaDropped, Rule: event.TransferFailed, Grounds: event.Grounds{Error: why.Error()}})
	rep.session.CloseAfterReply()
}

func (r *Replication) snapshotFor(rep *replica) *snapshot.Snapshot {
	header, databases := rdb.Header{Aux: r.positionOn(r.record.ID)}, r.engine.Databases
	if r.SyncAux != nil {
		extra := r.SyncAux()
		for _, name := range slices.Sorted(maps.Keys(extra)) {
			header.Aux = append(header.Aux, rdb.Field{Name: name, Value: extra[name]})
		}
	}
	if rep.lineage {
		header.Aux = append(header.Aux, rdb.Field{Name: writesField, Value: strconv.Itoa(r.writesHeld())})
	}
	if !rep.noFunctions {
		header.Functions = r.engine.LibrarySources()
	}
	if rep.eof { // A real server gives any other the file that it saves, which is in its own format.
		header.Format = rdb.ForReplica(r.engine.Config.Flavor, rep.majorVersion)
	}
	if rep.noKeys {
		databases = &store.Databases{}
	}
	return snapshot.Of(r.engine, databases, header)
}

// startTransfer sends a snapshot from a goroutine, as fast as the replica reads.
func (r *Replication) startTransfer(rep *replica, answer []byte, data *snapshot.Snapshot, socket io.Writer) {
	ctx, cancel := context.WithCancel(r.process.Context())
	rep.cancel = cancel
	var mark string
	if rep.eof {
		mark = lineage.NewID(r.process.Random.Replication)
	}
	out := snapshot.Counted(socket, func(n int) {
		r.process.Do(func() { rep.lastHeard, r.stats.bytesOut = r.now(), r.stats.bytesOut+int64(n) })
	})
	r.process.Go(func(context.Context) {
		defer cancel()
		var err error
		if mark != "" {
			err = streamMarked(ctx, out, answer, mark, data)
		} else {
			err = r.streamSized(ctx, out, answer, data)
		}
		r.process.Do(func() {
			switch data.Stop(); {
			case rep.session.Closed():
			case err != nil:
				r.drop(rep, event.TransferFailed, event.Grounds{Error: err.Error()})
			default:
				r.transferred(rep, mark != "")
			}
		})
	})
}

func streamMarked(ctx context.Context, out io.Writer, answer []byte, mark string, data *snapshot.Snapshot) error {
	if _, err := fmt.Fprintf(out, "%s$EOF:%s\r\n", answer, mark); err != nil {
		return err
	}
	if err := data.Stream(ctx, out); err != nil {
		return err
	}
	_, err := io.WriteString(out, mark)
	return err
}

// streamSized has to build the whole RDB to know its size. Newlines keep the replica waiting.
func (r *Replication) streamSized(ctx context.Context, out io.Writer, answer []byte, data *snapshot.Snapshot) error {
	if _, err := out.Write(answer); err != nil {
		return err
	}
	payload, lastSent := blocks.NewQueue(64<<10), r.now()
	err := data.Stream(ctx, writerFunc(func(p []byte) (int, error) {
		if now := r.now(); now.Sub(lastSent) >= time.Second {
			lastSent = now
			if _, err := io.WriteString(out, "\n"); err != nil {
				return 0, err
			}
		}
		return payload.Write(p)
	}))
	if err == nil {
		_, err = fmt.Fprintf(out, "$%d\r\n", payload.Len())
	}
	if err == nil {
		_, err = payload.WriteTo(out)
	}
	return err
}

func (r *Replication) transferred(rep *replica, marked bool) {
	r.logf(config.LogNotice, "The replica %s has been sent its snapshot", rep.name())
	switch {
	case rep.rdbOnly:
		rep.session.CloseAfterReply()
	case marked && !rep.loaded:
		rep.stage, rep.lastHeard = loading, r.now()
	default:
		r.startStreaming(rep)
	}
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }
