// Package geocmd has the geospatial commands. They work on sorted sets whose
// scores are geohashes.
package geocmd

import (
	"math"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/zsetcmd"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Register binds the handlers.
func Register(e *engine.Engine) {
	e.Handle(map[string]engine.Handler{
		"geoadd": add, "geodist": dist, "geopos": position, "geohash": hash,
		"georadius": radius(false), "georadius_ro": radius(false),
		"georadiusbymember": radius(true), "georadiusbymember_ro": radius(true),
		"geosearch": searchAndReply, "geosearchstore": searchAndStore,
	})
}

func add(c *engine.Call) error {
	var opts zsetcmd.AddOptions
	i := 2
	for ; c.Is(i, "nx") || c.Is(i, "xx") || c.Is(i, "ch"); i++ {
		opts.NX, opts.XX, opts.CH = opts.NX || c.Is(i, "nx"), opts.XX || c.Is(i, "xx"), opts.CH || c.Is(i, "ch")
	}
	if rest := len(c.Args) - i; rest == 0 || rest%3 != 0 || opts.NX && opts.XX {
		return resp.ErrSyntax
	}
	var elements []store.Scored
	for ; i < len(c.Args); i += 3 {
		p, err := parsePoint(c, i)
		if err != nil {
			return err
		}
		elements = append(elements, store.Scored{Member: c.Args[i+2], Score: p.score()})
	}
	return zsetcmd.Add(c, opts, elements)
}

func dist(c *engine.Call) (err error) {
	unit := 1.0
	if len(c.Args) > 5 {
		return resp.ErrSyntax
	}
	if len(c.Args) == 5 {
		if unit, err = parseUnit(c.Args[4]); err != nil {
			return err
		}
	}
	zset, err := engine.ReadAs[*store.ZSet](c, c.Args[1])
	from, foundFrom := locate(zset, c.Args[2])
	to, foundTo := locate(zset, c.Args[3])
	if foundFrom && foundTo {
		writeDistance(c.Reply, from.distance(to)/unit)
	} else {
		c.Reply.Null()
	}
	return err
}

func position(c *engine.Call) error { return eachMember(c, pointWriter(c), c.Reply.NullArray) }

func hash(c *engine.Call) error {
	return eachMember(c, func(w *resp.Writer, p point) { w.Bulk(p.geohash()) }, c.Reply.Null)
}

func eachMember(c *engine.Call, write func(*resp.Writer, point), writeMissing func()) error {
	zset, err := engine.ReadAs[*store.ZSet](c, c.Args[1])
	c.Reply.Array(len(c.Args) - 2)
	for _, member := range c.Args[2:] {
		if p, found := locate(zset, member); found {
			write(c.Reply, p)
		} else {
			writeMissing()
		}
	}
	return err
}

func locate(zset *store.ZSet, member string) (p point, found bool) {
	score, found := zset.Score(member)
	return pointOf(score), found
}

// parsePoint parses arguments i and i+1 as a longitude and a latitude.
func parsePoint(c *engine.Call, i int) (p point, err error) {
	if p.lon, err = c.Float(i); err != nil {
		return p, err
	}
	if p.lat, err = c.Float(i + 1); err != nil {
		return p, err
	}
	if math.Abs(p.lon) > float64(longitudes) || math.Abs(p.lat) > float64(latitudes) {
		return p, resp.Errorf("ERR invalid longitude,latitude pair %s,%s", sixDecimals(p.lon), sixDecimals(p.lat))
	}
	return p, nil
}

func sixDecimals(f float64) string {
	if math.IsInf(f, 0) {
		return number.FormatFloat(f)
	}
	return strconv.FormatFloat(f, 'f', 6, 64)
}

var units = map[string]float64{"m": 1, "km": 1000, "ft": 0.3048, "mi": 1609.34}

// parseUnit returns a unit's length in meters.
func parseUnit(name string) (float64, error) {
	if meters, known := units[strings.ToLower(name)]; known {
		return meters, nil
	}
	return 0, resp.Error("ERR unsupported unit provided. please use M, KM, FT, MI")
}

func writeDistance(w *resp.Writer, distance float64) {
	w.Bulk(strconv.FormatFloat(math.RoundToEven(distance*1e4)/1e4, 'f', 4, 64))
}

// pointWriter returns how the node's version writes a point.
func pointWriter(c *engine.Call) func(*resp.Writer, point) {
	if !c.Has(flavor.ShortCoordinates) {
		return writePoint
	}
	return func(w *resp.Writer, p point) {
		w.Array(2)
		w.Double(p.lon)
		w.Double(p.lat)
	}
}

func writePoint(w *resp.Writer, p point) {
	w.Array(2)
	for _, degrees := range [...]float64{p.lon, p.lat} {
		w.Decimal(strings.TrimSuffix(strings.TrimRight(strconv.FormatFloat(degrees, 'f', 17, 64), "0"), "."))
	}
}
