package geocmd

import (
	"cmp"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// query is a request of the GEOSEARCH and GEORADIUS families.
type query struct {
	zset *store.ZSet
	area area
	unit float64 // in meters
	// centerOption and shapeOption are the options of GEOSEARCH that gave the area.
	centerOption, shapeOption string

	order     order
	count     int64 // 0 for all
	anyWillDo bool

	withDist, withHash, withCoord bool
	writePoint                    func(*resp.Writer, point)

	targetAt  int // the argument that names the key to store in, or 0
	storeDist bool
}

// order is the sign of a comparison of distances, or 0 for no sorting.
type order int

const (
	unsorted      order = 0
	nearestFirst  order = 1
	farthestFirst order = -1
)

// optionParser parses the option at argument i, and returns how many arguments
// it took after that. It returns ErrSyntax for one that it does not know.
type optionParser func(c *engine.Call, i int) (operands int, err error)

// parseOptions parses the common options and a family's own, from argument i on.
func (q *query) parseOptions(c *engine.Call, i int, own optionParser) (err error) {
	for ; i < len(c.Args) && err == nil; i++ {
		switch {
		case c.Is(i, "withdist"):
			q.withDist = true
		case c.Is(i, "withhash"):
			q.withHash = true
		case c.Is(i, "withcoord"):
			q.withCoord, q.writePoint = true, pointWriter(c)
		case c.Is(i, "any"):
			q.anyWillDo = true
		case c.Is(i, "asc"):
			q.order = nearestFirst
		case c.Is(i, "desc"):
			q.order = farthestFirst
		case c.Is(i, "count") && i+1 < len(c.Args):
			i++
			if q.count, err = c.Int(i); err == nil && q.count <= 0 {
				err = resp.Error("ERR COUNT must be > 0")
			}
		default:
			var operands int
			operands, err = own(c, i)
			i += operands
		}
	}
	return err
}

func (q *query) radiusOption(c *engine.Call, i int) (operands int, err error) {
	if !c.Is(i, "store") && !c.Is(i, "storedist") || i+1 == len(c.Args) || strings.HasSuffix(c.Spec.Name, "_ro") {
		return 0, resp.ErrSyntax
	}
	q.targetAt, q.storeDist = i+1, c.Is(i, "storedist")
	return 1, nil
}

func (q *query) searchOption(c *engine.Call, i int) (operands int, err error) {
	word, following := strings.ToLower(c.Args[i]), len(c.Args)-i-1
	switch {
	case word == "storedist" && q.targetAt != 0:
		q.storeDist = true
		return 0, nil
	case word == "frommember" && following >= 1 && choose(&q.centerOption, word):
		return 1, q.centerOnMember(c, c.Args[i+1])
	case word == "fromlonlat" && following >= 2 && choose(&q.centerOption, word):
		q.area.center, err = parsePoint(c, i+1)
		return 2, err
	case word == "byradius" && following >= 2 && choose(&q.shapeOption, word):
		return 2, q.parseRadius(c, c.Args[i+1:])
	case word == "bybox" && following >= 3 && choose(&q.shapeOption, word):
		return 3, q.parseBox(c, c.Args[i+1:])
	case word == "bypolygon" && following >= 2 && c.HasOption(word) && choose(&q.shapeOption, word) && choose(&q.centerOption, word):
		corners, err := parsePolygon(c, i+1)
		if err == nil {
			q.area, q.unit = corners.area(), 1
		}
		return 1 + 2*len(corners), err
	}
	return 0, resp.ErrSyntax
}

// choose records one of two rival options, unless the other came first.
func choose(chosen *string, option string) bool {
	*chosen = cmp.Or(*chosen, option)
	return *chosen == option
}

func (q *query) centerOnMember(c *engine.Call, member string) error {
	var found bool
	switch q.area.center, found = locate(q.zset, member); {
	case found || q.zset == nil:
		return nil
	case c.Has(flavor.NamedRefusals):
		member, _, _ = strings.Cut(member, "\x00") // as C reads it
		return resp.Errorf("ERR member %s does not exist", member)
	}
	return resp.Error("ERR could not decode requested zset member")
}

// parseRadius parses "radius unit".
func (q *query) parseRadius(c *engine.Call, args []string) (err error) {
	radius, ok := c.ParseFloat(args[0])
	switch {
	case !ok:
		return resp.Error("ERR need numeric radius")
	case radius < 0:
		return resp.Error("ERR radius cannot be negative")
	}
	q.unit, err = parseUnit(args[1])
	q.area.halfWidth, q.area.halfHeight = radius*q.unit, radius*q.unit
	return err
}

// parseBox parses "width height unit".
func (q *query) parseBox(c *engine.Call, args []string) (err error) {
	width, widthOK := c.ParseFloat(args[0])
	height, heightOK := c.ParseFloat(args[1])
	switch {
	case !widthOK:
		return resp.Error("ERR need numeric width")
	case !heightOK:
		return resp.Error("ERR need numeric height")
	case width < 0 || height < 0:
		return resp.Error("ERR height or width cannot be negative")
	}
	q.unit, err = parseUnit(args[2])
	q.area.isBox, q.area.halfWidth, q.area.halfHeight = true, width*q.unit/2, height*q.unit/2
	return err
}

// extras counts what the reply gives of each member beside its name.
func (q *query) extras() (n int) {
	for _, wanted := range [...]bool{q.withDist, q.withHash, q.withCoord} {
		if wanted {
			n++
		}
	}
	return n
}
