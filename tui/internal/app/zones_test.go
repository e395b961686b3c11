package app_test

import "testing"

func TestZonesAreShown(t *testing.T) {
	u := newUser(t)
	u.doesNotSee("ZONE")
	for i := range u.Nodes {
		u.Nodes[i].Zone = "europe-north-west-1" + string(rune('a'+i%3))
	}
	u.refresh()
	u.resize(80, 24)
	u.sees(`ZONE .*NODE .*OPS/S`)
	u.sees(`…\S*west-1b .*30002 +primary .*5461-10921`)
	u.resize(200, 50)
	u.sees(`europe-north-west-1c .*30003`)
	u.press("6")
	u.sees(`Zone +europe-north-west-1a`)
}
