package record

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox/internal/status"
)

// fixture is a failover of six nodes in format version 1. Never write it again.
const fixture = "testdata/version1.shardlab"

func lastMoment(entries []Entry) (m Moment) {
	for _, e := range entries {
		if e.Change != nil {
			m.Apply(e.Change)
		}
	}
	return m
}

func unpacked(t testing.TB, packed []byte) string {
	reader, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	text, _ := io.ReadAll(reader)
	return string(text)
}

func TestVersion1OpensWhole(t *testing.T) {
	r, err := ReadFile(fixture)
	if err != nil {
		t.Fatal(err)
	}
	m := lastMoment(r.Entries)
	if dead, heir := m.Status.Nodes[0], m.Status.Nodes[3]; dead.State != status.Down || heir.Role != node.Primary || heir.ConfigEpoch != 7 || len(m.Views[heir.Port]) != 6 {
		t.Errorf("it ends with %+v", m)
	}
	// Whatever this release would write of it has every field that it had.
	var again bytes.Buffer
	if err := r.write(&again); err != nil {
		t.Fatal(err)
	}
	packed, _ := os.ReadFile(fixture)
	rewritten := strings.Split(unpacked(t, again.Bytes()), "\n")
	for i, line := range strings.Split(unpacked(t, packed), "\n")[1:] {
		for field := range strings.FieldsFuncSeq(line, func(r rune) bool { return strings.ContainsRune(",{}", r) }) {
			if !strings.Contains(rewritten[i+1], field) {
				t.Fatalf("entry %d has lost %s", i+1, field)
			}
		}
	}
}

const (
	oneEntry = `{"format":"shardlab recording","version":1,"entries":1}` + "\n"
	oneNode  = `{"seq":1,"change":{"status":{"nodes":[{"port":1,"slots":[[0,5]]}]}}}`
)

func TestABadFileGetsAClearError(t *testing.T) {
	packed, _ := os.ReadFile(fixture)
	flipped := bytes.Clone(packed)
	flipped[len(flipped)-6] ^= 1
	var heavy strings.Builder
	for seq := range 5 {
		fmt.Fprintf(&heavy, `{"seq":%d,"change":{"status":{"nodes":[%s{"port":1}]}}}`+"\n", seq+1, strings.Repeat(`{"port":1},`, 40_000))
	}
	for _, c := range []struct{ file, want string }{
		{"", "is not a shardlab recording"},
		{"name: a lesson\n", "is not a shardlab recording"},
		{string(packed[:len(packed)/2]), "is damaged: it is cut short"},
		{string(flipped), "is damaged: gzip: invalid checksum"},
		{strings.Replace(oneEntry, `"version":1`, `"version":2`, 1), "has format version 2, and this shardlab reads 1"},
		{oneEntry, "it has 0 of its 1 entries"},
		{oneEntry + `{"seq":1}`, "entry 1: it is not one event, frame or change"},
		{oneEntry + `{"seq":1,"event":{}}`, "it has no node"},
		{oneEntry + oneNode + "\n" + oneNode, "entry 2: its seq, 1, does not follow 1"},
		{oneEntry + strings.Replace(oneNode, "0,5", "5,16384", 1), "5-16384 is not a range of slots"},
		{oneEntry + strings.Repeat(" ", maxLine), "is larger than any recording"},
		{oneEntry + strings.Repeat("{", maxObjects+1), "is larger than any recording"},
		{oneEntry + heavy.String(), "is larger than any recording"},
	} {
		if _, err := read(strings.NewReader(c.file)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.80q: got %v, want %q", c.file, err, c.want)
		}
	}
}

func FuzzRead(f *testing.F) {
	packed, _ := os.ReadFile(fixture)
	lines := strings.Split(unpacked(f, packed), "\n")
	f.Add(oneEntry + oneNode)
	for i := 1; i < len(lines); i += len(lines) / 10 {
		f.Add(strings.Replace(oneEntry, `"entries":1`, `"entries":2`, 1) + oneNode + "\n" + lines[i])
	}
	f.Fuzz(func(t *testing.T, file string) {
		r, err := read(strings.NewReader(file))
		if err != nil {
			return
		}
		lastMoment(r.Entries)
		var again bytes.Buffer
		if r.write(&again) != nil {
			return // JSON has no form for a year past 9999.
		}
		if _, err := read(&again); err != nil {
			t.Errorf("what it was written as %v", err)
		}
	})
}

func TestOnlyARecordingIsReplaced(t *testing.T) {
	r, _ := ReadFile(fixture)
	dir := t.TempDir()
	ours, theirs := filepath.Join(dir, "run"), filepath.Join(dir, "notes")
	_ = os.WriteFile(theirs, []byte("mine"), 0o600)
	for range 2 {
		if err := r.WriteFile(ours); err != nil {
			t.Fatal(err)
		}
	}
	for path, want := range map[string]string{theirs: "is left alone", dir: "is not a file", filepath.Join(dir, "no", "run"): "there is no directory"} {
		if err := r.WriteFile(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
	files, _ := os.ReadDir(dir)
	if text, _ := os.ReadFile(theirs); string(text) != "mine" || len(files) != 2 {
		t.Errorf("it left %v, and %q", files, text)
	}
}

func TestWhatAnErrorQuotesIsNotWritten(t *testing.T) {
	const refusal = `30004's link is down: ERR unknown command 'AUTH', with args beginning with: 'it's hush'`
	r := Recording{Entries: []Entry{
		{Event: &event.Event{Kind: event.Stopped, Text: refusal, Grounds: event.Grounds{Error: refusal}}},
		{Event: &event.Event{Kind: event.Action, Verb: "a-new-verb", Args: []string{"hush"}, Text: "a-new-verb hush"}},
		{Event: &event.Event{Kind: event.Action, Verb: "add-node", Args: []string{"redis://me:hush@host"}, Text: "add-node redis://me:hush@host"}},
		{Change: &Change{Status: status.Status{
			Dir: "/home/hush", NotReady: refusal, Nodes: []status.NodeStatus{{Cause: refusal}},
			Faults: []status.Fault{{Kind: "new", Text: "hush"}}, Problems: []status.Problem{{Text: refusal}},
		}}},
	}}
	var file bytes.Buffer
	_ = r.write(&file)
	if text := unpacked(t, file.Bytes()); strings.Contains(text, "hush") || !strings.Contains(text, "30004's link is down: ERR unknown command …") {
		t.Errorf("it wrote %s", text)
	}
	if r.Entries[0].Event.Text != refusal || r.Entries[3].Change.Status.Nodes[0].Cause != refusal {
		t.Error("the history itself has been changed")
	}
}

func TestARecordingForgetsTheOldestAndStillAddsUp(t *testing.T) {
	source, _ := ReadFile(fixture)
	var r Recording
	var seq uint64
	add := func(e Entry) {
		seq++
		e.Seq = seq
		r.Append(e)
	}
	weight := func() (total int) {
		for _, e := range r.Entries {
			total += e.weight()
		}
		return total
	}
	for _, e := range source.Entries {
		add(e)
	}
	first := r.Entries[0]
	for range 5 * routineBudget / 500 {
		add(Entry{Routine: true, Frame: new(Frame), Fields: new(node.FrameFields)})
	}
	if r.Entries[0] != first || weight() > 2*routineBudget {
		t.Errorf("after an idle time it starts with %+v, and weighs %d", r.Entries[0], weight())
	}
	for range 3 * mainBudget / 400 {
		add(Entry{Event: new(event.Event)})
	}
	if missed := r.after(1); !missed[0].Change.Whole || weight() > mainBudget+routineBudget {
		t.Errorf("after a busy time it starts with %+v, and weighs %d", missed[0], weight())
	}
	if diff := cmp.Diff(lastMoment(source.Entries), lastMoment(r.Entries), cmpopts.EquateEmpty(), cmpopts.IgnoreTypes(time.Time{})); diff != "" {
		t.Error(diff)
	}
}
