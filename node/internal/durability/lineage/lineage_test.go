package lineage

import (
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
)

func id(letter string) string { return strings.Repeat(letter, 40) }

func TestWhereLinesPart(t *testing.T) {
	a, b, c := id("a"), id("b"), id("c")
	for _, test := range []struct {
		ours, theirs Line
		offset       int64
		related      bool
	}{
		{Line{{a, 90}}, Line{{a, 70}}, 70, true},
		{Line{{a, 90}}, Line{{b, 200}, {a, 50}}, 50, true},
		{Line{{c, 99}, {a, 60}}, Line{{b, 200}, {a, 50}}, 50, true},
		{Line{{c, 99}, {b, 80}, {a, 50}}, Line{{b, 200}, {a, 50}}, 80, true},
		{Line{{a, 90}}, Line{{b, 90}}, 0, false},
	} {
		if offset, related := test.ours.Parting(test.theirs); offset != test.offset || related != test.related {
			t.Errorf("%v and %v: got %d, %v", test.ours, test.theirs, offset, related)
		}
	}
}

func TestRestartsWithNoWritesCrowdOutNoAncestor(t *testing.T) {
	random, r := rand.New(rand.NewPCG(1, 2)), Record{ID: id("a"), Offset: 10}
	for range 2 * maxAncestors {
		r.Fork(NewID(random))
	}
	if want := (Line{{id("a"), 10}}); !reflect.DeepEqual(r.Ancestors, want) {
		t.Errorf("got %v", r.Ancestors)
	}
}

func TestAReplicaPromotedBeforeItCaughtUpClaimsOnlyWhatItHas(t *testing.T) {
	r := Record{ID: id("a"), Offset: 100}
	r.Adopt(Line{{id("b"), 100}, {id("a"), 150}}, 100, 100)
	r.Fork(id("c"))
	r.Offset = 200
	if offset, _ := r.Line().Parting(Line{{id("a"), 150}}); offset != 100 {
		t.Errorf("the lines part at %d", offset)
	}
}

func TestTallyAgreesWithAList(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var tally Tally
	var ends []int64 // of each write
	var end int64
	for range 5000 {
		writes := random.IntN(4)
		end += random.Int64N(1 << random.IntN(12))
		tally.Add(end, writes)
		for range writes {
			ends = append(ends, end)
		}
		offset, before := end-random.Int64N(1<<random.IntN(18)), len(ends)
		for before > 0 && ends[before-1] > offset {
			before--
		}
		if got := tally.After(offset); got != len(ends)-before {
			t.Fatalf("%d writes after %d, want %d", got, offset, len(ends)-before)
		}
		if random.IntN(300) == 0 {
			tally.Truncate(offset)
			ends, end = ends[:before], max(offset, 0)
		}
	}
}

func TestAnOldTallyStaysSmallAndNeverCountsTooFew(t *testing.T) {
	const writes = 3 * maxPages * pageBytes / 2
	var tally Tally
	for end := range int64(writes) {
		tally.Add(end+1, 1)
	}
	if len(tally.pages) > maxPages || tally.After(0) != writes || tally.After(writes-500_000) != 500_000 || tally.After(777) < writes-777 {
		t.Errorf("%d pages count %d, %d and %d", len(tally.pages), tally.After(0), tally.After(writes-500_000), tally.After(777))
	}
}

func TestNotesRebuildTheRecord(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	record := Record{ID: NewID(random)}
	var journal Journal
	var replay Replay
	read := func(notes []byte) {
		for note := range strings.Lines(string(notes)) {
			if len(note) >= 1024 {
				t.Fatalf("a real server cannot pass over a note of %d bytes", len(note))
			}
			replay.Note(note)
		}
	}
	for range 3000 {
		switch random.IntN(40) {
		case 0:
			record.Fork(NewID(random))
		case 1: // a rewrite
			journal, replay = Journal{}, Replay{}
			read(record.AppendState(nil))
		case 2: // a ping
			record.Offset += 14
		}
		size, writes := 20+random.IntN(300), random.IntN(3)
		record.Offset += int64(size)
		record.Own.Add(record.Offset, writes)
		read(journal.AppendUnit(nil, &record, record.Offset, size, writes))
		read([]byte("#TS:1\r\n#shardlab:2 at 0 0\r\n#shardlab:1 branch nonsense\r\n"))
		if replay.Unit(int64(size)); !reflect.DeepEqual(replay.Record, record) {
			t.Fatalf("got %+v, want %+v", replay.Record, record)
		}
	}
}

func TestARestartWithNoWriteDoesNotHideTheSharedBranch(t *testing.T) {
	primary := Line{{ID: "shared", End: 50}}
	r := Record{ID: "shared", Offset: 50}
	r.Fork("restarted")
	r.Adopt(primary, 50, 50)
	r.Fork("promoted")
	if offset, related := r.Line().Parting(primary); offset != 50 || !related {
		t.Errorf("%v parts from %v at %d, related %v", r.Line(), primary, offset, related)
	}
}
