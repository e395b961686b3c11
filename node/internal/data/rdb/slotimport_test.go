package rdb

import (
	"fmt"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/slot"
)

const twoRanges = "\x03job\x02\x00\x05\x7f\xff\x7f\xff"

func loadImports(record string) (*Contents, error) {
	return load("VALKEY080\xf3"+record+unchecked, Options{Config: new(config.DefaultAs(flavor.Valkey91))})
}

func TestImportsAreSavedWhereTheFormatHasThem(t *testing.T) {
	t.Parallel()
	cfg, header := config.DefaultAs(flavor.Valkey91), Header{Imports: []store.Import{{Name: "job", Ranges: []slot.Range{{0, 5}, {16383, 16383}}}}}
	if saved := string(finish(NewEncoder(header, &cfg))); !strings.HasPrefix(saved, "VALKEY080\xf3"+twoRanges) {
		t.Errorf("saved %q", saved)
	}
	if c, err := loadImports(twoRanges); err != nil || fmt.Sprint(c.Imports) != fmt.Sprint(header.Imports) {
		t.Errorf("loaded %v, %v", c, err)
	}
	if header.Format = 11; strings.Contains(string(finish(NewEncoder(header, &cfg))), "job") {
		t.Error("RDB 11 has an import")
	}
	for _, bad := range []string{"\x03job\x01\x05\x04", "\x03job\x01\x00\x80\x00\x00\x40\x00", "\x03job\x3f"} {
		if _, err := loadImports(bad); err == nil {
			t.Errorf("%q was loaded", bad)
		}
	}
}

func FuzzSlotImport(f *testing.F) {
	f.Add(twoRanges)
	f.Fuzz(func(t *testing.T, record string) {
		c, err := loadImports(record)
		if err != nil {
			return
		}
		for _, r := range c.Imports[0].Ranges {
			if r[0] < 0 || r[0] > r[1] || r[1] >= slot.Count {
				t.Errorf("%q has the range %v", record, r)
			}
		}
	})
}
