package engine_test

import (
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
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

func TestPushesStopAtTheHardLimitWithinATurn(t *testing.T) {
	s := start(t)
	s.Engine.Config.ClientOutputBufferLimit.Normal = config.OutputBufferLimit{Hard: 50}
	client, written := s.Connect(), 0
	s.Turn(func() {
		for range 1000 {
			client.Session.Push(func(w *resp.Writer) {
				written++
				w.OK()
			})
		}
	})
	if written != 50/len("+OK\r\n") || !client.Closed() {
		t.Errorf("%d were written, and closed is %v", written, client.Closed())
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
