package geocmd_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/handler/geocmd"
	"github.com/shardlab/shardlab/node/internal/handler/zsetcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func sicily(t *testing.T) *enginetest.Server {
	s := enginetest.New(t, geocmd.Register, zsetcmd.Register)
	s.Run(`GEOADD g 13.361389 38.115556 Palermo 15.087269 37.502669 Catania => 2`)
	return s
}

func TestPoints(t *testing.T) {
	s := sicily(t)
	s.Run(`
		ZSCORE g Palermo              => "3479099956230698"
		GEOPOS g Palermo none         => [["13.36138933897018433" "38.11555639549629859"] nil]
		GEOHASH g Catania none        => ["sqdtr74hyu0" nil]
		GEODIST g Palermo Catania     => "166274.1516"
		GEODIST g Palermo Catania MI  => "103.3182"
		GEODIST g Palermo none        => nil
		GEODIST g a b yards           => -ERR unsupported unit provided. please use M, KM, FT, MI
		GEOADD g 0 86 pole            => -ERR invalid longitude,latitude pair 0.000000,86.000000
		GEOADD g NX XX 0 0 a          => -ERR syntax error
		GEOADD g XX CH 0 0 a 1 1 Catania => 1`)
	s.Session.Out.RESP3 = true
	s.Run(`GEOPOS g Palermo => [[,13.36138933897018433 ,38.11555639549629859]]`)
}

func TestAStoredDistanceHasEveryDigitOfTheRealServers(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ from, to, meters string }{
		"in one town":          {"2.191 41.433", "2.1909389952632 41.433791470673", "88.05060698409301"},
		"a short walk":         {"-130.898 58.369", "-130.8975 58.3675", "169.43966903903458"},
		"near a pole":          {"10.165 -83.858", "-5.0492 -83.5445", "1.8831869140459356e+5"},
		"across the date line": {"179.9 77.292", "-179.7708 77.3305", "9111.746824691058"},
		"nearly opposite":      {"128.66 -61.613", "-51.3832 61.1162", "1.996542873010285e+7"},
	} {
		t.Run(name, func(t *testing.T) {
			enginetest.New(t, geocmd.Register, zsetcmd.Register).Run(fmt.Sprintf(`
				GEOADD g %s there                                          => 1
				GEOSEARCHSTORE d g FROMLONLAT %s BYRADIUS 3e7 m STOREDIST => 1
				ZSCORE d there                                             => %q`, c.to, c.from, c.meters))
		})
	}
}

func TestSearchOptions(t *testing.T) {
	s := sicily(t)
	s.WantNotified()
	s.Run(`
		GEORADIUS g 15 37 200 km WITHDIST ASC             => [["Catania" "56.4413"] ["Palermo" "190.4424"]]
		GEORADIUS g 15 37 200 km COUNT 1                  => ["Catania"]
		GEORADIUS g 15 37 200 km COUNT 1 ANY WITHHASH     => [["Palermo" 3479099956230698]]
		GEORADIUSBYMEMBER g Palermo 200 km DESC           => ["Catania" "Palermo"]
		GEOSEARCH g FROMLONLAT 15 37 BYBOX 400 120 km     => ["Catania"]
		GEOSEARCH none FROMMEMBER a BYRADIUS 1 m          => []
		GEOSEARCHSTORE d g FROMMEMBER Catania BYRADIUS 1 m STOREDIST => 1
		ZSCORE d Catania                                  => "0"
		GEORADIUS g 15 37 200 km STORE d                  => 2
		GEORADIUS g 0 0 1 km STORE d                      => 0
		GEORADIUS_RO g 0 0 1 km STORE d                   => -ERR syntax error
		GEORADIUS g 0 0 1 km ANY                          => -ERR the ANY argument requires COUNT argument
		GEORADIUS g 0 0 -1 km                             => -ERR radius cannot be negative
		GEORADIUSBYMEMBER g none 1 km                     => -ERR could not decode requested zset member
		GEOSEARCH g FROMLONLAT 0 0 BYRADIUS 1 m BYBOX 1 1 m => -ERR syntax error
		GEOSEARCH g FROMLONLAT 0 0 ASC ASC                => -ERR exactly one of BYRADIUS and BYBOX can be specified for GEOSEARCH`)
	s.WantNotified("geosearchstore d", "georadiusstore d", "del d")
}

func TestSearchFindsWhatMeasuringEveryMemberFinds(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for range 60 {
		s := enginetest.New(t, geocmd.Register)
		lon, lat, km := 360*random.Float64()-180, 140*random.Float64()-70, math.Pow(10, 4*random.Float64()-1)
		s.Run(fmt.Sprintln("GEOADD g", lon, lat, "center"))
		want := []string{`"center"`}
		for i := range 40 {
			near := func(degrees float64) float64 { return degrees + (random.Float64()-0.5)*km/40 }
			s.Run(fmt.Sprintln("GEOADD g", math.Remainder(near(lon), 360), near(lat), i))
			meters, err := strconv.ParseFloat(strings.Trim(s.Do(fmt.Sprint("GEODIST g center ", i)), `"`), 64)
			if err != nil {
				t.Fatal(err)
			}
			if meters <= 1000*km {
				want = append(want, fmt.Sprintf(`"%d"`, i))
			}
		}
		got := strings.Fields(strings.Trim(s.Do(fmt.Sprint("GEORADIUSBYMEMBER g center ", km, " km")), "[]"))
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, want) {
			t.Errorf("within %v km of %v,%v\n got: %v\nwant: %v", km, lon, lat, got, want)
		}
	}
}
