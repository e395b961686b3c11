package slotsync

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/slotset"
	"github.com/shardlab/shardlab/node/slot"
)

// Ranges are slots in the order and the pieces in which they were asked for.
type Ranges []slot.Range

// Set returns the slots.
func (r Ranges) Set() slotset.Set { return slotset.FromRanges(r...) }

// String returns a form such as "0-99 866-866".
func (r Ranges) String() string {
	parts := make([]string, len(r))
	for i, part := range r {
		parts[i] = fmt.Sprintf("%d-%d", part[0], part[1])
	}
	return strings.Join(parts, " ")
}

// Args returns the first and the last slot of each range, for a command.
func (r Ranges) Args() (args []string) {
	for _, part := range r {
		args = append(args, strconv.Itoa(part[0]), strconv.Itoa(part[1]))
	}
	return args
}
