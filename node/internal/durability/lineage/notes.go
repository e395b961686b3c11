package lineage

import (
	"encoding/base64"
	"fmt"
	"strings"
)

// A record is stored as notes: lines that real servers pass over, both as AOF
// annotations and in an RDB's auxiliary field. They read an annotation into a
// buffer of 1024 bytes, so no note may be longer than that.
//
//	ancestor ID=END                   part of the next branch or state
//	writes START END COUNT DETAIL     part of the next state: a page of Own
//	branch ID OFFSET HANDED-OVER      the record has moved to this branch
//	state ID OFFSET HANDED-OVER       the same, and Own is replaced too
//	at OFFSET WRITES                  the next unit starts here, and each has so many writes
//
// Without a note, a unit moves the offset on by its own length.
const notePrefix = "#shardlab:1 "

// AppendState appends notes that give the whole record.
func (r *Record) AppendState(dst []byte) []byte {
	for _, p := range r.Own.pages {
		dst = fmt.Appendf(dst, notePrefix+"writes %d %d %d =%s\r\n", p.start, p.end, p.writes, base64.RawStdEncoding.EncodeToString(p.detail))
	}
	return r.appendBranch(dst, "state")
}

func (r *Record) appendBranch(dst []byte, verb string) []byte {
	for _, branch := range r.Ancestors {
		dst = fmt.Appendf(dst, notePrefix+"ancestor %s\r\n", Line{branch})
	}
	return fmt.Appendf(dst, notePrefix+"%s %s %d %d\r\n", verb, r.ID, r.Offset, r.HandedOver)
}

// Journal writes the notes that keep a record current through an AOF. It knows
// what a Replay would assume, and speaks only where that is wrong. The zero
// value suits an AOF whose notes already give the record's Own.
type Journal struct {
	id         string
	handedOver int64
	offset     int64
	writes     int
}

// AppendUnit appends the notes to precede a unit of so many bytes and writes,
// which takes the stream to the offset end.
func (j *Journal) AppendUnit(dst []byte, r *Record, end int64, size, writes int) []byte {
	start := end - int64(size)
	moved := j.id != r.ID || j.handedOver != r.HandedOver
	if moved {
		dst = r.appendBranch(dst, "branch")
	}
	if moved || j.offset != start || j.writes != writes {
		dst = fmt.Appendf(dst, notePrefix+"at %d %d\r\n", start, writes)
	}
	*j = Journal{id: r.ID, handedOver: r.HandedOver, offset: end, writes: writes}
	return dst
}

// Replay rebuilds a record from notes. Its ID stays empty if there are none.
type Replay struct {
	Record Record

	ancestors Line
	pages     []page
	next      int64 // where the next unit starts
	writes    int
}

// Note takes in one line. Notes only ever describe the data, so one that is
// foreign or makes no sense is passed over.
func (r *Replay) Note(line string) {
	rest, ours := strings.CutPrefix(strings.TrimSpace(line), notePrefix)
	if !ours {
		return
	}
	switch verb, fields, _ := strings.Cut(rest, " "); verb {
	case "ancestor":
		if branch, ok := ParseLine(fields); ok && len(r.ancestors) < maxAncestors {
			r.ancestors = append(r.ancestors, branch...)
		}
	case "writes":
		if p, ok := parsePage(fields); ok && len(r.pages) < maxPages {
			r.pages = append(r.pages, p)
		}
	case "branch", "state":
		r.move(fields, verb == "state")
	case "at":
		_, _ = fmt.Sscanf(fields, "%d %d", &r.next, &r.writes)
	}
}

// Unit takes in a unit of change of so many bytes.
func (r *Replay) Unit(size int64) {
	if r.Record.ID != "" {
		r.next += size
		r.Record.Offset = max(r.next, 0)
		r.Record.Own.Add(r.next, r.writes)
	}
}

func (r *Replay) move(fields string, replaceOwn bool) {
	moved := Record{Ancestors: r.ancestors, Own: r.Record.Own}
	if replaceOwn {
		moved.Own = Tally{r.pages}
	}
	r.ancestors, r.pages = nil, nil
	_, err := fmt.Sscanf(fields, "%s %d %d", &moved.ID, &moved.Offset, &moved.HandedOver)
	if err == nil && ValidID(moved.ID) && moved.Offset >= 0 {
		r.Record, r.next = moved, moved.Offset
	}
}

func parsePage(fields string) (p page, ok bool) {
	numbers, detail, _ := strings.Cut(fields, " =")
	_, err := fmt.Sscanf(numbers, "%d %d %d", &p.start, &p.end, &p.writes)
	if err == nil && detail != "" {
		p.detail, err = base64.RawStdEncoding.DecodeString(detail)
	}
	return p, err == nil && p.writes > 0 && len(p.detail) <= pageBytes
}
