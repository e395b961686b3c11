package geocmd

import (
	"math"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// polygon is corners in order. Its sides are straight on a map of longitude
// against latitude, so none crosses longitude 180.
type polygon []point

// parsePolygon parses the number of corners at argument i, and the corners.
func parsePolygon(c *engine.Call, i int) (polygon, error) {
	n, ok := number.ParseInt(c.Args[i])
	switch {
	case !ok || n != int64(int32(n)):
		return nil, resp.Error("ERR invalid number of vertices")
	case n < 3 || n > int64(len(c.Args)-i-1)/2:
		return nil, resp.Error("ERR GEOSEARCH BYPOLYGON must have at least 3 vertices")
	}
	corners := make(polygon, n)
	for j := range corners {
		var err error
		if corners[j], err = parsePoint(c, i+1+2*j); err != nil {
			return nil, err
		}
	}
	return corners, nil
}

// area has as its radius the distance to the farthest corner of the bounds.
func (g polygon) area() area {
	a, b := area{polygon: g, center: g.centroid()}, g.bounds()
	for _, corner := range [...]point{{b.west, b.south}, {b.west, b.north}, {b.east, b.south}, {b.east, b.north}} {
		a.halfWidth = max(a.halfWidth, a.center.distance(corner))
	}
	return a
}

// centroid is where the sum of the corners points, as vectors from the Earth's center.
func (g polygon) centroid() point {
	var x, y, z float64
	for _, corner := range g {
		lon, lat := corner.lon*degree, corner.lat*degree
		x, y, z = x+math.Cos(lat)*math.Cos(lon), y+math.Cos(lat)*math.Sin(lon), z+math.Sin(lat)
	}
	return point{math.Atan2(y, x) / degree, math.Atan2(z, math.Hypot(x, y)) / degree}
}

func (g polygon) bounds() bounds {
	b := bounds{g[0].lon, g[0].lon, g[0].lat, g[0].lat}
	for _, corner := range g {
		b = bounds{min(b.west, corner.lon), max(b.east, corner.lon), min(b.south, corner.lat), max(b.north, corner.lat)}
	}
	return b
}

// contains reports whether a line eastwards from the point crosses an odd number of sides.
func (g polygon) contains(p point) bool {
	crossings, previous := 0, g[len(g)-1]
	for _, corner := range g {
		spansLatitude := corner.lat > p.lat != (previous.lat > p.lat)
		if spansLatitude && p.lon < corner.lon+(previous.lon-corner.lon)*(p.lat-corner.lat)/(previous.lat-corner.lat) {
			crossings++
		}
		previous = corner
	}
	return crossings%2 == 1
}
