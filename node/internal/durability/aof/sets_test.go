package aof

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func request(args ...string) string { return string(resp.AppendRequest(nil, args...)) }

// transcript describes each entry of a file and how it ends, and counts those that Sets gave.
func transcript(file string, room []Set) (lines []string, sets int) {
	r := NewReader(strings.NewReader(file), 0)
	describe := func(size int64, note string, commands ...[]string) {
		lines = append(lines, strings.ToLower(fmt.Sprintf("%d %q %q", size, note, commands)))
	}
	for {
		for _, set := range r.Sets(room) {
			describe(set.Size, "", []string{"set", set.Key, set.Value})
			sets++
		}
		entry, err := r.Next()
		if err != nil {
			return append(lines, fmt.Sprint(r.Offset(), err)), sets
		}
		describe(entry.Size, entry.Note, entry.Commands...)
	}
}

func TestSetsTakesOnlyPlainOnesOutsideATransaction(t *testing.T) {
	plain := request("SET", "a", "1") + request("set", "", "\r\n")
	file := incr + plain + request("SET", "a", "1", "NX") + multi + plain + exec + plain
	lines, sets := transcript(file, make([]Set, 4))
	if want := fmt.Sprint(len(file), io.EOF); sets != 4 || lines[len(lines)-1] != want {
		t.Errorf("it took %d, and the entries are %q", sets, lines)
	}
}

// FuzzSets checks that Sets reads what Next would, and leaves it all damage.
func FuzzSets(f *testing.F) {
	set := request("SET", "key", "value")
	for i := range len(set) {
		f.Add(incr + set + set[:i])
		f.Add(incr + set[:i] + "0" + set[i:] + set)
		f.Add(incr + set[:i] + "-" + set[i+1:] + set)
	}
	f.Add(strings.Repeat(set, 100))
	f.Fuzz(func(t *testing.T, file string) {
		want, _ := transcript(file, nil)
		if got, _ := transcript(file, make([]Set, 3)); !slices.Equal(got, want) {
			t.Errorf("got %q\nwant %q", got, want)
		}
	})
}
