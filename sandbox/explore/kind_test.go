package explore

import (
	"encoding/base64"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
)

// runOf returns the traffic of a GET for each key.
func runOf(keys ...string) []sighting {
	var seen traffic
	for _, key := range keys {
		seen.add(sandbox.Request{Args: []string{"GET", key}, Keys: []string{key}})
	}
	return seen.seen
}

func describe(kinds []*kind) string {
	var all []string
	for _, k := range kinds {
		all = append(all, strings.TrimSuffix(fmt.Sprint(k.pattern, "+", k.skip), "+0"))
	}
	return strings.Join(all, " ")
}

func TestKeysFallIntoKinds(t *testing.T) {
	for _, c := range []struct{ run, other, want string }{
		{"{order:4f1c}:total {order:77}:total {order:77}:lock", "", "{order:*}:total {order:*}:lock"},
		{"user42 cafe12 v2:cart", "", "user* *+1 *:cart"},
		{"job:0a1b2c3d-abcd-abcd-abcd-0123456789ab:state", "", "job:*:state"},
		{"hits:2030-01-02T10.5", "", "hits:*"},
		{"session:qwerty:cart", "session:asdfgh:cart", "session:*:cart"},
		{"user:1:name user:2:name user:1", "", "user:*:name user:*+2"},
		{"u:a:x u:b:x u:c:x u:d:x u:e:x u:f:x u:g:x u:h:x u:a:y", "", "u:*:x u:a:y"},
		{`a*b?[c]\ größe`, "", `a\*b\?\[c]\\ größe`},
		{"blob:\xff\x00z", "", "blob:*"},
		{"long:" + strings.Repeat("x:", 500), "", "long:" + strings.Repeat("x:", 57) + "x*"},
	} {
		run := runOf(strings.Fields(c.run)...)
		other := run
		if c.other != "" {
			other = runOf(strings.Fields(c.other)...)
		}
		if got := describe(kindsOf(run, other)); got != c.want {
			t.Errorf("%.60q gives %q, want %q", c.run, got, c.want)
		}
	}
}

func TestAPatternFitsItsOwnKey(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{"a", "bcd", "7", "é", "*", "?", "[", "]", `\`, "-", "_", ":", "{", "}", " ", "\n", "\x00", "\xff"}
	for range 3000 {
		var keys [2]string
		for i := range random.IntN(16) {
			keys[i%2] += pieces[random.IntN(len(pieces))]
		}
		if k := kindsOf(runOf(keys[0]), runOf(keys[1]))[0]; !k.fits("", keys[:1]) {
			t.Fatalf("%q does not fit %q", keys[0], k.pattern)
		}
	}
}

func TestAPatternFitsTheIDsOfLaterRuns(t *testing.T) {
	source := rand.NewChaCha8([32]byte{})
	for name, spell := range map[string]func([]byte) string{
		"hex": func(id []byte) string { return fmt.Sprintf("%x", id[:4]) },
		"uuid": func(id []byte) string {
			return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
		},
		"nanoid": base64.RawURLEncoding.EncodeToString,
		"base64": base64.StdEncoding.EncodeToString,
		"binary": func(id []byte) string { return string(id) },
	} {
		key := func() string {
			id := make([]byte, 16)
			_, _ = source.Read(id)
			return "cart:" + spell(id) + ":items"
		}
		misses := slices.DeleteFunc(make([]int, 500), func(int) bool { return kindsOf(runOf(key()), runOf(key()))[0].fits("", []string{key()}) })
		// Two IDs can begin alike by chance.
		if len(misses) > 5 {
			t.Errorf("%s: %d of 500 patterns miss the third run", name, len(misses))
		}
	}
}
