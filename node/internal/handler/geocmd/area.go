package geocmd

import (
	"math"
	"slices"

	"github.com/shardlab/shardlab/node/internal/data/store"
)

// area is a circle, a box or a polygon on the Earth.
type area struct {
	center point
	isBox  bool
	// halfWidth and halfHeight are in meters. Both are a circle's radius.
	halfWidth, halfHeight float64
	// polygon is nil for the other shapes.
	polygon polygon
}

// contains reports whether a point is inside, and if so how far from the center.
func (a area) contains(p point) (meters float64, inside bool) {
	if a.polygon != nil {
		return a.center.distance(p), a.polygon.contains(p)
	}
	if !a.isBox {
		meters = a.center.distance(p)
		return meters, meters <= a.halfWidth
	}
	corner := point{a.center.lon, p.lat}
	if corner.distance(a.center) > a.halfHeight || p.distance(corner) > a.halfWidth {
		return 0, false
	}
	return a.center.distance(p), true
}

func (a area) bounds() bounds {
	if a.polygon != nil {
		return a.polygon.bounds()
	}
	tall := a.halfHeight / earthRadius / degree
	// A degree of longitude is shortest on the side that is nearer to a pole.
	wide := a.halfWidth / earthRadius / math.Cos((math.Abs(a.center.lat)+tall)*degree) / degree
	return bounds{west: a.center.lon - wide, east: a.center.lon + wide, south: a.center.lat - tall, north: a.center.lat + tall}
}

// level guesses the finest level at which a cell and its neighbours cover the area.
func (a area) level() int {
	const halfEquator = 20037726.37
	reach := a.halfWidth
	if a.isBox {
		reach = math.Hypot(a.halfWidth, a.halfHeight)
	}
	if reach == 0 {
		return finest
	}
	level := -1
	for ; reach < halfEquator; reach *= 2 {
		level++
	}
	for _, narrowing := range [...]float64{66, 80} {
		if math.Abs(a.center.lat) > narrowing {
			level--
		}
	}
	return min(max(level, 1), finest)
}

// neighbours are steps east and north. Clients see their order in a search that is not sorted.
var neighbours = [...][2]int{{0, 1}, {0, -1}, {1, 0}, {-1, 0}, {1, 1}, {-1, 1}, {1, -1}, {-1, -1}}

// cover returns cells that together hold the whole area.
func (a area) cover() []cell {
	need, middle := a.bounds(), cellAt(a.center, a.level())
	southWest, northEast := middle.shifted(-1, -1).bounds(), middle.shifted(1, 1).bounds()
	fallsShort := southWest.west > need.west || southWest.south > need.south || northEast.east < need.east || northEast.north < need.north
	if fallsShort && middle.level > 1 {
		middle = cellAt(a.center, middle.level-1)
	}

	cells, have := []cell{middle}, middle.bounds()
	for _, step := range neighbours {
		east, north := step[0], step[1]
		needless := east < 0 && have.west < need.west || east > 0 && have.east > need.east ||
			north < 0 && have.south < need.south || north > 0 && have.north > need.north
		if next := middle.shifted(east, north); (!needless || middle.level == 1) && !slices.Contains(cells, next) {
			cells = append(cells, next)
		}
	}
	return cells
}

// match is a member that lies within an area.
type match struct {
	store.Scored
	meters float64
}

// find returns the members within the area, stopping at a limit that is not 0.
func (a area) find(zset *store.ZSet, limit int64) (matches []match) {
	for _, c := range a.cover() {
		first, after := c.scores()
		for element := range zset.Range(zset.Rank(store.Scored{Score: first}), zset.Len(), store.Head) {
			if element.Score >= after {
				break
			}
			if meters, inside := a.contains(pointOf(element.Score)); inside {
				if matches = append(matches, match{element, meters}); int64(len(matches)) == limit {
					return matches
				}
			}
		}
	}
	return matches
}
