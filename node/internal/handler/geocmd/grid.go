package geocmd

import "math"

// axis is a coordinate, named by how many degrees it runs on each side of 0.
type axis float64

const (
	longitudes axis = 180
	// latitudes stop where the square Mercator map does.
	latitudes axis = 85.05112878
	// allLatitudes are those of the standard geohash.
	allLatitudes axis = 90
)

// finest is the level of the cells that scores name. Each level halves both axes.
const finest = 26

// index returns which of a level's steps holds a coordinate.
func (a axis) index(degrees float64, level int) uint32 {
	return uint32(math.Ldexp((degrees+float64(a))/float64(2*a), level))
}

// edge returns where one of a level's steps begins.
func (a axis) edge(index float64, level int) float64 {
	// The conversion forbids a fused multiply-add, which would change the last digits.
	return float64(math.Ldexp(index, -level)*float64(2*a)) - float64(a)
}

func (a axis) middle(index uint32) float64 {
	degrees := (a.edge(float64(index), finest) + a.edge(float64(index)+1, finest)) / 2
	return min(max(degrees, -float64(a)), float64(a))
}

// cell is a square of the grid. x counts eastwards and y northwards.
type cell struct {
	x, y  uint32
	level int
}

func cellAt(p point, level int) cell {
	return cell{longitudes.index(p.lon, level), latitudes.index(p.lat, level), level}
}

// bits interleaves x and y, so that the cells within a coarser one are numbered in a row.
func (c cell) bits() uint64 { return spread(c.x)<<1 | spread(c.y) }

// scores returns the first score within the cell, and the first after it.
func (c cell) scores() (first, after float64) {
	shift := 2 * (finest - c.level)
	return float64(c.bits() << shift), float64((c.bits() + 1) << shift)
}

// shifted returns a nearby cell. The grid wraps round, but only along an axis
// that moves: longitude 180 has a column of its own, just outside the grid.
func (c cell) shifted(east, north int) cell {
	mask := uint32(1)<<c.level - 1
	if east != 0 {
		c.x = (c.x + uint32(east)) & mask
	}
	if north != 0 {
		c.y = (c.y + uint32(north)) & mask
	}
	return c
}

func (c cell) bounds() bounds {
	x, y := float64(c.x), float64(c.y)
	return bounds{
		west: longitudes.edge(x, c.level), east: longitudes.edge(x+1, c.level),
		south: latitudes.edge(y, c.level), north: latitudes.edge(y+1, c.level),
	}
}

// bounds are the sides of an area, in degrees.
type bounds struct{ west, east, south, north float64 }

// runs[i] has alternate runs of 2^i ones and zeros.
var runs = [...]uint64{
	0x5555555555555555, 0x3333333333333333, 0x0f0f0f0f0f0f0f0f,
	0x00ff00ff00ff00ff, 0x0000ffff0000ffff, 0x00000000ffffffff,
}

// spread moves bit i to bit 2i.
func spread(n uint32) uint64 {
	wide := uint64(n)
	for i := len(runs) - 2; i >= 0; i-- {
		wide = (wide | wide<<(1<<i)) & runs[i]
	}
	return wide
}

// gather undoes spread, and ignores the odd bits.
func gather(wide uint64) uint32 {
	wide &= runs[0]
	for i, mask := range runs[1:] {
		wide = (wide | wide>>(1<<i)) & mask
	}
	return uint32(wide)
}
