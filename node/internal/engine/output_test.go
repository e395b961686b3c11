package engine_test

import (
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/config"
	"github.com/shardlab/shardlab/node/internal/resp"
)

func TestAClientThatStaysOverItsSoftLimitIsDroppedWithoutMoreOutput(t *testing.T) {
	s := start(t)
	s.Engine.Config.ClientOutputBufferLimit.Normal = config.OutputBufferLimit{Soft: 100, SoftFor: time.Second}
	reads, stalls := s.Connect(), s.Connect()
	message := strings.Repeat("x", 200)
	reads.Send("ECHO", message)
	s.Turn(func() { stalls.Session.Receive(resp.AppendRequest(nil, "ECHO", message)) })
	if s.Clock.Advance(time.Second); stalls.Closed() {
		t.Error("it was dropped early")
	}
	if s.Clock.Advance(time.Second); reads.Closed() || !stalls.Closed() {
		t.Errorf("closed are: the one that reads %v, the one that stalls %v", reads.Closed(), stalls.Closed())
	}
}

func TestErrorCodesPastTheLimitAreCountedTogether(t *testing.T) {
	stats := &start(t).Engine.Stats
	for i := range 130 {
		stats.CountError(resp.Errorf("CODE%d text", i))
	}
	if len(stats.Errors) != 129 || stats.Errors["ERRORSTATS_OVERFLOW"] != 2 {
		t.Errorf("got %v", stats.Errors)
	}
}
