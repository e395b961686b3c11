package aof

import (
	"errors"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
)

func TestManifestOfARealServer(t *testing.T) {
	got, err := ParseManifest([]byte(`# a comment
file a.1.base.aof seq 1 type h
file "my file.2.base.rdb" seq 2 type b
type i seq 3 file a.3.incr.aof startoffset 77
file a.5.incr.aof seq 5 type i` + "\r\n"))
	want := Manifest{Base: Part{"my file.2.base.rdb", 2}, Increments: []Part{{"a.3.incr.aof", 3}, {"a.5.incr.aof", 5}}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}

var badManifests = map[string]string{
	"":                         "it lists no file",
	"file a seq 1 type b":      "line 1 is not a whole list of names and values",
	"file \"a seq 1 type b\n":  "line 1 is not a whole list of names and values",
	"#\nfile a type b\n":       "line 2 lacks a file or a sequence number",
	"file a seq -1 type b\n":   "line 1 lacks a file or a sequence number",
	"file ../a seq 1 type b\n": "line 1 names a path and not a file",
	"file a seq 1 type x\n":    `line 1 has the unknown type "x"`,
	"file a seq 1 type b\nfile b seq 2 type b\n": "line 2 names a second base",
	"file a seq 2 type i\nfile b seq 2 type i\n": "line 2 is out of sequence",
	"file a seq 1 type b\nfile a seq 1 type i\n": "line 2 names a file for the second time",
}

func TestBadManifestsAreRefusedWithTheLine(t *testing.T) {
	for text, want := range badManifests {
		if _, err := ParseManifest([]byte(text)); err == nil || err.Error() != want {
			t.Errorf("%q\n got: %v\nwant: %s", text, err, want)
		}
	}
}

// FuzzManifest checks that whatever is accepted is written back as the same.
func FuzzManifest(f *testing.F) {
	f.Add("file \"it's\\x00\" seq 1 type b\nfile b seq 2 type i\n")
	for text := range badManifests {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := ParseManifest([]byte(text))
		if err != nil {
			return
		}
		if again, err := ParseManifest(m.Bytes()); err != nil || !reflect.DeepEqual(again, m) {
			t.Errorf("%v is read back as %v, %v", m, again, err)
		}
	})
}

const (
	incr  = "*2\r\n$4\r\nINCR\r\n$1\r\na\r\n"
	multi = "*1\r\n$5\r\nmulti\r\n"
	exec  = "*1\r\n$4\r\nexec\r\n"
)

// readAll returns where each entry ends, and the error that follows the last.
func readAll(source io.Reader) (ends []int64, err error) {
	for r := NewReader(source, 0); ; ends = append(ends, r.Offset()) {
		if _, err := r.Next(); err != nil {
			return ends, err
		}
	}
}

func TestAFileCutAnywhereIsWholeUpToItsLastEntry(t *testing.T) {
	var file string
	var want []int64
	for _, entry := range []string{incr, "#TS:1\r\n", multi + incr + "#TS:2\r\n" + incr + exec, incr} {
		for length := 1; length < len(entry); length++ {
			torn := file + entry[:length]
			if got, err := readAll(strings.NewReader(torn)); !errors.Is(err, ErrTorn) || !reflect.DeepEqual(got, want) {
				t.Fatalf("%q: got %v, %v", torn, got, err)
			}
		}
		file += entry
		want = append(want, int64(len(file)))
		if got, err := readAll(strings.NewReader(file)); !errors.Is(err, io.EOF) || !reflect.DeepEqual(got, want) {
			t.Fatalf("%q: got %v, %v", file, got, err)
		}
	}
}

var badFiles = map[string]string{
	incr + "incr a\r\n":         "no command starts at byte 21",
	incr + "\x00\x00":           "no command starts at byte 21",
	"*0\r\n":                    "the command at byte 0 is malformed",
	"*1\r\n$-1\r\n":             "the command at byte 0 is malformed",
	"*1\r\n$4\r\npingxx" + incr: "the command at byte 0 is malformed",
	multi + multi:               "there is a MULTI within a transaction at byte 15",
}

func TestDamageIsLocated(t *testing.T) {
	for file, want := range badFiles {
		if _, err := readAll(strings.NewReader(file)); err.Error() != want {
			t.Errorf("%q\n got: %v\nwant: %s", file, err, want)
		}
	}
}

// FuzzReader checks that it does not matter how a file arrives, and that it is
// whole once it has been cut where the reader says.
func FuzzReader(f *testing.F) {
	f.Add(incr + "#TS:1\r\n" + multi + incr + exec + "*1\r\n$99999999999\r\n")
	for file := range badFiles {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file string) {
		ends, err := readAll(strings.NewReader(file))
		if slowly, slowErr := readAll(iotest.OneByteReader(strings.NewReader(file))); !reflect.DeepEqual(slowly, ends) || slowErr.Error() != err.Error() {
			t.Errorf("at once: %v, %v; byte by byte: %v, %v", ends, err, slowly, slowErr)
		}
		if len(ends) == 0 {
			return
		}
		if again, err := readAll(strings.NewReader(file[:ends[len(ends)-1]])); !errors.Is(err, io.EOF) || !reflect.DeepEqual(again, ends) {
			t.Errorf("%v, and after the cut %v, %v", ends, again, err)
		}
	})
}
