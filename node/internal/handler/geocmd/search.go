package geocmd

import (
	"cmp"
	"slices"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/handler/zsetcmd"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

const storeConflict = "ERR %s is not compatible with WITHDIST, WITHHASH and WITHCOORD options"

func radius(byMember bool) engine.Handler {
	return func(c *engine.Call) (err error) {
		var q query
		if q.zset, err = engine.ReadAs[*store.ZSet](c, c.Args[1]); err != nil {
			return err
		}
		radiusAt := 3
		if byMember {
			err = q.centerOnMember(c, c.Args[2])
		} else {
			q.area.center, err = parsePoint(c, 2)
			radiusAt++
		}
		if err == nil && (!byMember || q.zset != nil) {
			err = q.parseRadius(c, c.Args[radiusAt:])
		}
		if err == nil {
			err = q.parseOptions(c, radiusAt+2, q.radiusOption)
		}
		switch {
		case err != nil:
			return err
		case q.targetAt != 0 && q.extras() > 0:
			return resp.Errorf(storeConflict, "STORE option in GEORADIUS")
		}
		return q.run(c, "georadiusstore")
	}
}

func searchAndReply(c *engine.Call) error { return new(query).search(c, 1) }

func searchAndStore(c *engine.Call) error { return (&query{targetAt: 1}).search(c, 2) }

func (q *query) search(c *engine.Call, sourceAt int) (err error) {
	if q.zset, err = engine.ReadAs[*store.ZSet](c, c.Args[sourceAt]); err != nil {
		return err
	}
	switch err = q.parseOptions(c, sourceAt+1, q.searchOption); {
	case err != nil:
		return err
	case q.targetAt != 0 && q.extras() > 0:
		return resp.Errorf(storeConflict, "GEOSEARCHSTORE")
	case q.centerOption == "":
		return resp.Errorf("ERR exactly one of FROMMEMBER or FROMLONLAT can be specified for %s", c.Args[0])
	case q.shapeOption == "":
		return resp.Errorf("ERR exactly one of BYRADIUS and BYBOX can be specified for %s", c.Args[0])
	}
	return q.run(c, "geosearchstore")
}

// run answers a query that has been parsed. The event is for a result that is stored.
func (q *query) run(c *engine.Call, event string) error {
	if q.anyWillDo && q.count == 0 {
		return resp.Error("ERR the ANY argument requires COUNT argument")
	}
	matches := q.matches()
	if q.targetAt == 0 {
		c.Reply.Array(len(matches))
		for _, m := range matches {
			q.write(c.Reply, m)
		}
		return nil
	}
	elements := make([]store.Scored, len(matches))
	for i, m := range matches {
		if elements[i] = m.Scored; q.storeDist {
			elements[i].Score = m.meters / q.unit
		}
	}
	zsetcmd.Store(c, event, c.Args[q.targetAt], elements)
	return nil
}

func (q *query) matches() []match {
	enough, sign := int64(0), q.order
	if q.anyWillDo {
		enough = q.count
	} else if q.count > 0 {
		sign = cmp.Or(sign, nearestFirst)
	}
	matches := q.area.find(q.zset, enough)
	if sign != unsorted {
		slices.SortStableFunc(matches, func(a, b match) int { return int(sign) * cmp.Compare(a.meters, b.meters) })
	}
	if q.count > 0 {
		return matches[:collection.AtMost(q.count, len(matches))]
	}
	return matches
}

func (q *query) write(w *resp.Writer, m match) {
	if extras := q.extras(); extras > 0 {
		w.Array(1 + extras)
	}
	w.Bulk(m.Member)
	if q.withDist {
		writeDistance(w, m.meters/q.unit)
	}
	if q.withHash {
		w.Int64(int64(m.Score))
	}
	if q.withCoord {
		q.writePoint(w, pointOf(m.Score))
	}
}
