package resp

import (
	"errors"
	"slices"
	"strings"
	"testing"
)

func TestStrictEndsRefuseAnyOtherLineEnding(t *testing.T) {
	for _, request := range []string{"*1\rx$1\r\na\r\n", "*1\r\n$1\rxa\r\n", "*1\r\n$1\r\nax\n", "*1\r\n$1\r\na\rx"} {
		if _, ok, err := new(Parser).Parse([]byte(request), Limits{MaxBulk: 1}); !ok {
			t.Errorf("%q is refused by default: %v", request, err)
		}
		if _, _, err := new(Parser).Parse([]byte(request), Limits{MaxBulk: 1, StrictEnds: true}); !errors.Is(err, errLineEnd) {
			t.Errorf("%q gives %v", request, err)
		}
	}
}

func TestJoinedQuotesMakeOneWord(t *testing.T) {
	line := []byte(`set ""a"'b'"c'-'d "e"` + "\r\n")
	if req, _, err := new(Parser).Parse(line, Limits{JoinedQuotes: true}); !slices.Equal(req.Args, []string{"set", "a'b'c-d", "e"}) {
		t.Errorf("got %q, %v", req.Args, err)
	}
	if _, _, err := new(Parser).Parse(line, Limits{}); err == nil || !strings.Contains(err.Error(), "unbalanced") {
		t.Errorf("by default it gives %v", err)
	}
}
