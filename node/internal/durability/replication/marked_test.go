package replication

import (
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"
)

func TestAMarkedPayloadEndsAtItsMark(t *testing.T) {
	mark := strings.Repeat("ab", markLength/2)
	payload := strings.Repeat("x", 70_000) + mark[:markLength-1] + "y"
	for _, deliver := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader, iotest.DataErrReader} {
		got, err := io.ReadAll(&markedReader{source: deliver(strings.NewReader(payload + mark)), mark: mark})
		if string(got) != payload || err != nil {
			t.Errorf("got %d bytes, %v", len(got), err)
		}
		if _, err := io.ReadAll(&markedReader{source: deliver(strings.NewReader(payload)), mark: mark}); !errors.Is(err, io.ErrUnexpectedEOF) {
			t.Errorf("without its mark: %v", err)
		}
	}
}
