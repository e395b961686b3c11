package resp_test

import (
	"bufio"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// parseAll feeds input to a parser in pieces of the given size.
func parseAll(input string, piece int, limits resp.Limits) (requests [][]string, err error) {
	var parser resp.Parser
	var buffered []byte
	for chunk := range slices.Chunk([]byte(input), piece) {
		for buffered = append(buffered, chunk...); ; {
			req, ok, err := parser.Parse(buffered, limits)
			if err != nil {
				return requests, err
			}
			if !ok {
				break
			}
			requests, buffered = append(requests, slices.Clone(req.Args)), buffered[len(req.Raw):]
		}
	}
	return requests, nil
}

func TestRequestsAreTheSameHoweverTheyAreCut(t *testing.T) {
	const input = "*2\r\n$3\r\nGET\r\n$0\r\n\r\n*-1\r\n\r\nSET \"a\\x00\\n\" 'it\\'s'\n*1\r\n$4\r\n\r\n\r\n\r\n"
	want := [][]string{{"GET", ""}, {}, {}, {"SET", "a\x00\n", "it's"}, {"\r\n\r\n"}}
	for piece := 1; piece <= len(input); piece++ {
		got, err := parseAll(input, piece, resp.Limits{MaxBulk: 100})
		if err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Fatalf("in pieces of %d: %q, %v", piece, got, err)
		}
	}
}

func TestProtocolErrors(t *testing.T) {
	endless := strings.Repeat("1", 70_000)
	for _, c := range []struct {
		input, want string
		anonymous   bool
	}{
		{input: "*x\r\n", want: "invalid multibulk length"},
		{input: "*3000000000\r\n", want: "invalid multibulk length"},
		{input: "*1\r\nfoo\r\n", want: "expected '$', got 'f'"},
		{input: "*1\r\n$-1\r\n", want: "invalid bulk length"},
		{input: "*1\r\n$1048577\r\n", want: "invalid bulk length"},
		{input: "SET \"a\"b\r\n", want: "unbalanced quotes in request"},
		{input: endless, want: "too big inline request"},
		{input: "*" + endless, want: "too big mbulk count string"},
		{input: "*1\r\n$" + endless, want: "too big bulk count string"},
		{input: "*11\r\n", want: "unauthenticated multibulk length", anonymous: true},
		{input: "*1\r\n$16385\r\n", want: "unauthenticated bulk length", anonymous: true},
	} {
		_, err := parseAll(c.input, len(c.input), resp.Limits{MaxBulk: 1 << 20, Unauthenticated: c.anonymous})
		if want := "ERR Protocol error: " + c.want; err == nil || err.Error() != want {
			t.Errorf("%.20q: got %v, want %s", c.input, err, want)
		}
	}
}

func TestALengthAloneAllocatesNothing(t *testing.T) {
	input := []byte("*2000000000\r\n$500000000\r\nabc")
	if allocs := testing.AllocsPerRun(10, func() {
		var parser resp.Parser
		_, _, _ = parser.Parse(input, resp.Limits{MaxBulk: 512 << 20})
	}); allocs != 0 {
		t.Errorf("%v allocations", allocs)
	}
}

func TestSkimStopsAtWhatIsNotAWholeRequest(t *testing.T) {
	const get, ping = "*2\r\n$3\r\nGET\r\n$2\r\n\r\n\r\n", "*1\r\n$4\r\nPING\r\n"
	rests := []string{"PING\r\n", "*-1\r\n", "*1\r\n$99999999999999999999\r\n"}
	for cut := range len(get) {
		rests = append(rests, get[:cut])
	}
	for _, rest := range rests {
		got, length := resp.Skim([]byte(get+ping+rest), make([]string, 3))
		if !slices.Equal(got, []string{"\r\n", ""}) || length != len(get+ping) {
			t.Errorf("before %q: %q in %d bytes", rest, got, length)
		}
	}
	if got, length := resp.Skim([]byte(get+get), make([]string, 1)); len(got) != 1 || length != len(get) {
		t.Errorf("with room for one: %q in %d bytes", got, length)
	}
}

func TestWriterInBothProtocols(t *testing.T) {
	for resp3, want := range map[bool]string{
		false: "*4|$-1|*-1|:1|$3|1.5|*0|$2|hi|-ERR a  b|",
		true:  "%2|_|_|#t|,1.5|~0|=6|txt:hi|-ERR a  b|",
	} {
		w := resp.Writer{RESP3: resp3}
		w.Null()
		w.NullArray()
		w.Bool(true)
		w.Double(1.5)
		w.MapAt(0, 2)
		w.Set(0)
		w.Text("hi")
		w.Error("ERR a\r\nb")
		if got := strings.ReplaceAll(string(w.Bytes()), "\r\n", "|"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestReadValueRefusesEndlessNesting(t *testing.T) {
	_, err := resp.ReadValue(bufio.NewReader(strings.NewReader(strings.Repeat("*1\r\n", 5000))))
	if !errors.Is(err, resp.ErrMalformed) {
		t.Errorf("got %v", err)
	}
}

func FuzzRequests(f *testing.F) {
	f.Add("*2\r\n$3\r\nGET\r\n$1\r\nk\r\nPING 'a' \"\\x41\"\n", uint8(3))
	for _, unusual := range []string{"*01\r\n$1\r\na\r\n", "*1\r\n$01\r\na\r\n", "*1\r\n$\r\n\r\n", "*1\r\n$1\r.a\r\n", "*1\r\n$1\r\na..", "*0\r\n"} {
		f.Add(unusual, uint8(128))
	}
	f.Add("%1\r\n|1\r\n+a\r\n:1\r\n=5\r\ntxt:a\r\n_\r\n", uint8(0))
	f.Fuzz(func(t *testing.T, input string, piece uint8) {
		if len(input) > 60_000 {
			t.Skip("how long a line may grow depends on where it is cut")
		}
		limits := resp.Limits{MaxBulk: 1 << 20, StrictEnds: piece >= 128, JoinedQuotes: piece >= 128}
		whole, wholeErr := parseAll(input, len(input)+1, limits)
		cut, cutErr := parseAll(input, int(piece%128)+1, limits)
		if !slices.EqualFunc(whole, cut, slices.Equal) || !errors.Is(wholeErr, cutErr) {
			t.Errorf("whole: %q, %v\ncut: %q, %v", whole, wholeErr, cut, cutErr)
		}
		skimmed, _ := resp.Skim([]byte(input), make([]string, len(whole)))
		for i, first := range skimmed {
			if want := append(whole[i], "", "")[1]; first != want {
				t.Errorf("request %d was skimmed as %q, and parsed as %q", i, first, want)
			}
		}
		if args, ok := resp.SplitArgs(resp.Quote(input)); !ok || !slices.Equal(args, []string{input}) {
			t.Errorf("quoted and split again: %q", args)
		}
		_, _ = resp.ReadValue(bufio.NewReader(strings.NewReader(input))) // it must not panic
	})
}

func TestALongRequestIsGatheredInAFewStepsAndNotCopied(t *testing.T) {
	value := strings.Repeat("v", 10<<20)
	var parser resp.Parser
	var input []byte
	arrays, limits := map[*byte]bool{}, resp.Limits{MaxBulk: 1 << 30}
	for chunk := range slices.Chunk(resp.AppendRequest(nil, "SET", "key", value, "EX", "1"), 64<<10) {
		input = parser.Append(input, chunk)
		if arrays[&input[0]] = true; cap(input) > 9*len(input) {
			t.Fatalf("%d bytes are allocated for %d that have arrived", cap(input), len(input))
		}
		if req, ok, err := parser.ParseOwn(input, limits); err != nil {
			t.Fatal(err)
		} else if ok {
			if !slices.Equal(req.Args, []string{"SET", "key", value, "EX", "1"}) || &resp.View(req.Raw)[0] != &input[0] || len(arrays) > 4 {
				t.Errorf("%d arguments, after %d arrays", len(req.Args), len(arrays))
			}
			return
		}
	}
	t.Error("it never ended")
}
