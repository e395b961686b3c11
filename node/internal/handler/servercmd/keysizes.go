package servercmd

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
)

// sizeHistogram counts keys by the number of bits in their length.
type sizeHistogram [64]int

// writeKeySizes looks at every key, so that writes need keep no count. That is why plain INFO leaves it out.
func writeKeySizes(i *engine.Info, databases *store.Databases) {
	names := [...]string{
		store.TypeString: "strings_sizes", store.TypeList: "lists_items", store.TypeSet: "sets_items",
		store.TypeZSet: "zsets_items", store.TypeHash: "hashes_items",
	}
	for number, keys := range databases.All() {
		var byType [len(names)]sizeHistogram
		for _, entry := range keys.All() {
			if entry.Type() != store.TypeStream {
				byType[entry.Type()][bits.Len(uint(entry.Value().Len()))]++
			}
		}
		for kind, name := range names {
			if bins := byType[kind].String(); bins != "" {
				i.Linef("db%d_distrib_%s:%s", number, name, bins)
			}
		}
	}
}

// String gives each bin that has keys by its lowest length, as in "0=1,16=3,2K=1".
func (h *sizeHistogram) String() string {
	var bins []string
	for width, keys := range h {
		if keys == 0 {
			continue
		}
		lowest := "0"
		if power := width - 1; power >= 0 {
			lowest = strconv.Itoa(1<<(power%10)) + [...]string{"", "K", "M", "G", "T", "P", "E"}[power/10]
		}
		bins = append(bins, fmt.Sprintf("%s=%d", lowest, keys))
	}
	return strings.Join(bins, ",")
}
