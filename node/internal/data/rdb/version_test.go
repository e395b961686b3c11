package rdb

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

const never = "\xff\xff\xff\xff\xff\xff\xff\xff"

func valkeyHashes() []expectation {
	return []expectation{
		{"sound", "\x16\x02" + "\x01a\x01x" + someTime + "\x01c\x01z" + never, "a=x@9 c=z@0"},
		{"negative", "\x16\x01" + "\x01a\x01x\xfe" + never[1:], "out of range"},
		{"repeated", "\x16\x02" + "\x01a\x01x" + someTime + "\x01a\x01z" + never, "duplicate hash field"},
		{"empty", "\x16\x00", "empty"},
		{"huge", "\x16\x81" + never, "unexpected EOF"},
		{"Redis's", expiringHashes()[0].body, "unknown value type 24"},
	}
}

func TestValkeyHasItsOwnLayoutForFieldsThatExpire(t *testing.T) {
	for _, sample := range valkeyHashes() {
		got, hash := restoreFields(appendFooter([]byte(sample.body), 0, 80), new(config.DefaultAs(flavor.Valkey91)))
		if !strings.Contains(got, sample.want) || hash != nil && hash.Encoding() != "hashtable" {
			t.Errorf("%s: got %s, want %s in a table", sample.name, got, sample.want)
		}
	}
}

// checking returns a version's directives, with rdb-version-check relaxed if it has that and the test asks.
func checking(f flavor.Flavor, relaxed bool) *config.Config {
	cfg := config.DefaultAs(f)
	if relaxed && f.HasDirective("rdb-version-check") {
		cfg.RDBVersionCheck = config.VersionRelaxed
	}
	return &cfg
}

func TestEachVersionLoadsWhatItsRealServerDoes(t *testing.T) {
	const text, fine = "\x00\x01x", "<nil>"
	valkeys, rediss := valkeyHashes()[0].body, expiringHashes()[0].body
	for _, sample := range []struct {
		as            flavor.Flavor
		relaxed       bool
		format        flavor.Format
		body          string
		file, payload string
	}{
		{flavor.Valkey91, false, 11, text, fine, fine},
		{flavor.Valkey91, false, 80, valkeys, fine, fine},
		{flavor.Valkey91, false, 11, valkeys, "version 11 has no type or opcode 22", fine},
		{flavor.Valkey91, false, 12, text, "use --as redis-7.4 or redis-8.8", ErrFooter.Error()},
		{flavor.Valkey91, false, 81, text, "which no server", ErrFooter.Error()},
		{flavor.Valkey91, true, 0, text, "which no server", ErrFooter.Error()},
		{flavor.Valkey91, true, 14, text, fine, fine},
		{flavor.Valkey91, true, 81, valkeys, fine, fine},
		{flavor.Valkey91, true, 14, rediss, "24 of version 14, which valkey-9.1 cannot read: use --as redis-8.8", "unknown value type"},
		{flavor.Valkey91, true, 12, valkeys, "22 of version 12", "type 22 is another server's"},
		{flavor.Redis88, false, 0, text, "which no server", fine},
		{flavor.Redis88, false, 12, rediss, fine, fine},
		{flavor.Redis88, false, 14, valkeys, "unknown value type", "unknown value type"},
		{flavor.Redis88, false, 14, "\xf3", "modules are not supported", ""},
		{flavor.Redis88, false, 80, text, "use --as valkey-9.1", ErrFooter.Error()},
		{flavor.Redis74, false, 13, text, "use --as redis-8.8", ErrFooter.Error()},
	} {
		cfg := checking(sample.as, sample.relaxed)
		_, fileErr := load(string(head(sample.format))+sample.body[:1]+"\x01k"+sample.body[1:]+unchecked, Options{Config: cfg})
		_, payloadErr := Restore(appendFooter([]byte(sample.body), 0, sample.format), cfg)
		if !strings.Contains(fmt.Sprint(fileErr), sample.file) || !strings.Contains(fmt.Sprint(payloadErr), sample.payload) {
			t.Errorf("%#v: the file gives %v, and the payload %v", sample, fileErr, payloadErr)
		}
	}
}

// FuzzValkeyHash checks that what is read is written back the same.
func FuzzValkeyHash(f *testing.F) {
	for _, sample := range valkeyHashes() {
		f.Add(sample.body[1:])
	}
	cfg := checking(flavor.Valkey91, false)
	f.Fuzz(func(t *testing.T, body string) {
		if want, hash := restoreFields(appendFooter([]byte("\x16"+body), 0, 80), cfg); hash != nil {
			if got, _ := restoreFields(dumpAs(hash, cfg), cfg); got != want {
				t.Errorf("got %q, want %q", got, want)
			}
		}
	})
}

// FuzzLoadAs checks that whatever a version loads, it can save and load again.
func FuzzLoadAs(f *testing.F) {
	for _, as := range flavor.All() {
		for _, body := range []string{valkeyHashes()[0].body, expiringHashes()[0].body, expiringHashes()[1].body} {
			f.Add(string(head(as.Writes()))+body[:1]+"\x01k"+body[1:]+unchecked, uint8(as), false)
		}
		f.Add(everyRecord, uint8(as), true)
	}
	f.Fuzz(func(t *testing.T, file string, as uint8, relaxed bool) {
		cfg := checking(flavor.Flavor(as)%flavor.Count, relaxed)
		c, err := load(file, Options{Config: cfg})
		if err != nil {
			return
		}
		if again, err := load(string(encode(c, cfg)), Options{Config: cfg}); err != nil || again.Databases.Len() != c.Databases.Len() {
			t.Errorf("%q loaded, and did not come back once saved: %v", describeKeys(c.Databases.Open(0)), err)
		}
	})
}
