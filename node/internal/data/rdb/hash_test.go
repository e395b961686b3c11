package rdb

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func expiringHashes() []expectation {
	const plain, packed = "\x18" + someTime, "\x19" + someTime
	return []expectation{
		{"plain", plain + "\x03" + "\x05\x01b\x01y" + "\x00\x01c\x01z" + "\x01\x01a\x01x", "a=x@9 b=y@13 c=z@0"},
		{"packed", packed + pack("a", "x", "9", "c", "z", "0"), "a=x@9 c=z@0"},
		{"no expiry", packed + pack("a", "x", "9", "c", "7"), `"c" has no expiry`},
		{"negative", packed + pack("a", "x", "-9"), "out of range"},
		{"too late", plain + "\x01\x81\xff\xff\xff\xff\xff\xff\xff\xff\x01a\x01x", "out of range"},
		{"repeated", packed + pack("a", "x", "9", "a", "y", "0"), "duplicate hash field"},
	}
}

// restoreFields returns a hash's fields with their expiries, and the hash.
func restoreFields(payload []byte, cfg *config.Config) (string, *store.Hash) {
	value, err := Restore(payload, cfg)
	if err != nil {
		return err.Error(), nil
	}
	var fields []string
	hash, _ := value.(*store.Hash)
	for field := range hash.All() {
		fields = append(fields, fmt.Sprintf("%s=%s@%d", field.Name, field.Value, hash.ExpireAt(field.Name)))
	}
	slices.Sort(fields)
	return strings.Join(fields, " "), hash
}

func TestHashesWithExpiriesAreReadOnlyByVersionsThatHaveThem(t *testing.T) {
	for _, sample := range expiringHashes() {
		payload := appendFooter([]byte(sample.body), 0, 11)
		if got, _ := restoreFields(payload, new(config.DefaultAs(flavor.Redis74))); !strings.Contains(got, sample.want) {
			t.Errorf("%s: got %s, want %s", sample.name, got, sample.want)
		}
		if got, _ := restoreFields(payload, defaults()); !strings.Contains(got, "unknown value type") {
			t.Errorf("%s: the default version gives %s", sample.name, got)
		}
	}
}

// FuzzExpiringHash checks that what is read is written back the same, in either layout.
func FuzzExpiringHash(f *testing.F) {
	for _, sample := range expiringHashes() {
		f.Add(sample.body, uint8(0))
		f.Add(sample.body, uint8(9))
	}
	f.Fuzz(func(t *testing.T, body string, compactUpTo uint8) {
		cfg := config.DefaultAs(flavor.Redis74)
		cfg.HashMaxListpackEntries = int(compactUpTo)
		want, hash := restoreFields(appendFooter([]byte(body), 0, 12), &cfg)
		if hash == nil {
			return
		}
		if got, _ := restoreFields(dumpAs(hash, &cfg), &cfg); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	})
}
