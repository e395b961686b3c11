package acl

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/command"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// databaseRights are the databases that a selector may use. The zero value is all of them.
type databaseRights struct {
	limited bool
	numbers []int // sorted, and never changed in place
}

const errDatabaseRange resp.Error = "The provided database ID is out of range"

func isDatabaseRule(word string) bool {
	return word == "alldbs" || word == "resetdbs" || strings.HasPrefix(word, "db=")
}

// apply takes a rule in lower case. A list replaces the one before it.
func (r *databaseRights) apply(word string) error {
	var numbers []int
	if list, ok := strings.CutPrefix(word, "db="); ok {
		for digits := range strings.SplitSeq(list, ",") {
			n, err := strconv.ParseInt(digits, 10, 64)
			if errors.Is(err, strconv.ErrSyntax) {
				return errSyntax
			} else if n < 0 || n > math.MaxInt32 {
				return errDatabaseRange
			}
			numbers = append(numbers, int(n))
		}
	}
	slices.Sort(numbers)
	*r = databaseRights{limited: word != "alldbs", numbers: slices.Compact(numbers)}
	return nil
}

// String returns the rule that grants them, which is empty for none.
func (r databaseRights) String() string {
	if !r.limited {
		return "alldbs"
	}
	var digits []string
	for _, n := range r.numbers {
		digits = append(digits, strconv.Itoa(n))
	}
	if digits == nil {
		return ""
	}
	return "db=" + strings.Join(digits, ",")
}

// check applies limited rights to a command, as if it were sent in the place of a call.
func (r databaseRights) check(c *engine.Call, spec *command.Spec, args []string) denial {
	count := c.Config.DatabaseCount()
	// As in Valkey, a command that can name a database is judged by that alone.
	// A number that there is not is left for the command to refuse.
	named := func(indexes ...int) denial {
		var first denial
		for _, i := range slices.Backward(indexes) {
			n, ok := number.ParseInt(args[i])
			if !ok || n < 0 || n >= int64(count) {
				return denial{}
			} else if !slices.Contains(r.numbers, int(n)) {
				first = denial{deniedDatabase, i}
			}
		}
		return first
	}
	var permitted bool
	switch spec.Name {
	case "select":
		return named(1)
	case "move":
		return named(2)
	case "swapdb":
		return named(1, 2)
	case "copy":
		permitted = len(args) < 5 || !strings.EqualFold(args[3], "db") || named(4).reason == allowed
	case "flushall", "cluster|migrateslots", "cluster|cancelslotmigrations":
		permitted = len(r.numbers) >= count && r.numbers[count-1] == count-1
	default:
		permitted = !touchesData(spec) || slices.Contains(r.numbers, c.Session.NextDatabase())
	}
	if permitted {
		return denial{}
	}
	return denial{reason: deniedDatabase}
}

func touchesData(spec *command.Spec) bool {
	return spec.Categories&(command.CatKeyspace|command.CatRead|command.CatWrite) != 0 ||
		len(spec.Keys) > 0 && spec.Keys[0].Flags&command.NotKey == 0
}
