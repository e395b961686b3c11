package engine_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func TestTheQueryBufferLimitHoldsToTheByte(t *testing.T) {
	request := resp.AppendRequest(nil, "ECHO", strings.Repeat("x", 1000))
	for _, piece := range []int{1, 100, len(request)} {
		for excess, dropped := range []bool{false, true} {
			s := start(t)
			s.Engine.Config.ClientQueryBufferLimit = int64(len(request) - excess)
			client := s.Connect()
			for part := range slices.Chunk(request, piece) {
				s.Turn(func() { client.Session.Receive(part) })
			}
			if client.Closed() != dropped {
				t.Errorf("%d bytes too many, in pieces of %d: closed is %v", excess, piece, client.Closed())
			}
		}
	}
}
