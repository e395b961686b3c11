package geocmd

import "math"

// point is a place on the Earth, in degrees.
type point struct{ lon, lat float64 }

const (
	earthRadius = 6372797.560856 // in meters
	degree      = math.Pi / 180  // in radians
)

// pointOf returns the middle of the cell that a score names.
func pointOf(score float64) point {
	bits := uint64(int64(score))
	return point{longitudes.middle(gather(bits >> 1)), latitudes.middle(gather(bits))}
}

func (p point) score() float64 { return float64(cellAt(p, finest).bits()) }

// geohash returns the standard name of the point. A score has bits for ten
// characters, and the eleventh is always 0.
func (p point) geohash() string {
	const alphabet, bitsEach = "0123456789bcdefghjkmnpqrstuvwxyz", 5
	bits := cell{x: longitudes.index(p.lon, finest), y: allLatitudes.index(p.lat, finest)}.bits()
	var name []byte
	for shift := 2*finest - bitsEach; shift >= 0; shift -= bitsEach {
		name = append(name, alphabet[bits>>shift%uint64(len(alphabet))])
	}
	return string(name) + "0"
}

// distance returns the meters along a great circle, by the haversine formula.
func (p point) distance(q point) float64 {
	lat1, lat2 := float64(p.lat*degree), float64(q.lat*degree)
	across := sin((float64(q.lon*degree) - float64(p.lon*degree)) / 2)
	if across == 0 {
		return earthRadius * math.Abs(lat2-lat1)
	}
	along := sin((lat2 - lat1) / 2)
	haversine := float64(along*along) + float64(cos(lat1)*cos(lat2)*across*across)
	return 2 * earthRadius * asin(math.Sqrt(min(haversine, 1)))
}
