// Package database asks a node which of its numbered databases are in use.
package database

import (
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node"
)

// Inquiry returns the command whose reply InUse reads.
func Inquiry() []string { return []string{"INFO", "keyspace"} }

// InUse returns the databases that hold keys, in order.
func InUse(info node.Reply) (numbers []int) {
	for line := range strings.Lines(info.Text) {
		name, _, _ := strings.Cut(line, ":")
		if number, err := strconv.Atoi(strings.TrimPrefix(name, "db")); err == nil {
			numbers = append(numbers, number)
		}
	}
	return numbers
}

// Select returns the command that turns a connection to a database.
func Select(number int) []string { return []string{"SELECT", strconv.Itoa(number)} }
