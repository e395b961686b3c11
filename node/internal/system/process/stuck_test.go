package process_test

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/system/process"
)

// These tests run in real time, as virtual time stands still while a mutex is waited for.

func TestAnAbandonedTurnCannotReachItsWorld(t *testing.T) {
	t.Parallel()
	var log strings.Builder
	disk := host.Memory()
	p := process.New(process.World{
		Config: new(config.Default()), ProtocolClock: host.SystemClock{}, Disk: disk, Log: &log,
		OnEvent:  func(e event.Event) { t.Errorf("it emitted %v", e) },
		OnChange: func() { t.Error("it announced a change") },
	})
	stuck, freed, ended := make(chan struct{}), make(chan struct{}), make(chan struct{})
	go p.Do(func() {
		p.AtExit(func() { close(ended) })
		file, _ := p.Disk.OpenFile("log", os.O_WRONLY|os.O_CREATE)
		close(stuck)
		<-freed
		p.Emit(event.Event{Text: "late"})
		p.OnChange()
		_, writeErr := file.Write([]byte("late"))
		_, listenErr := p.Listen([]string{"127.0.0.1"}, process.Service{})
		_, dialErr := p.Dial(context.Background(), host.Bus, "127.0.0.1:0")
		errs := []error{writeErr, listenErr, dialErr, p.ReplaceFile("new", nil, false), p.Disk.Remove("log")}
		if slices.Contains(errs, nil) {
			t.Errorf("something got through: %v", errs)
		}
	})
	<-stuck
	p.Kill(errors.New("killed"))
	<-p.Done()
	close(freed)
	<-ended
	if names, _ := disk.List("."); !slices.Equal(names, []string{"log"}) || log.Len() > 0 {
		t.Errorf("it left the files %v and the log %q", names, &log)
	}
}

// handClock hands over the function of its one timer.
type handClock struct {
	host.SystemClock
	rings chan func()
}

func (c handClock) AfterFunc(_ time.Duration, f func()) host.Timer {
	c.rings <- f
	return time.NewTimer(time.Hour)
}

func TestAKillFreesAClockThatWaitsForAStuckTurn(t *testing.T) {
	t.Parallel()
	p, clock := process.New(process.World{Config: new(config.Default())}), handClock{rings: make(chan func())}
	freed, rung := make(chan struct{}), make(chan struct{})
	defer close(freed)
	go p.Do(func() {
		p.After(clock, 0, func() { t.Error("a timer ran after the kill") })
		<-freed
	})
	ring := <-clock.rings
	go func() {
		ring()
		close(rung)
	}()
	if p.Inspect(func() {}) {
		t.Error("a stuck process was inspected")
	}
	p.Kill(errors.New("killed"))
	<-rung
}

func TestALookWaitsOutAnyNumberOfShortTurns(t *testing.T) {
	t.Parallel()
	p := process.New(process.World{Config: new(config.Default())})
	defer p.Exit(nil)
	// Together they last well beyond the patience for one.
	var turns, queued sync.WaitGroup
	inTurn := make(chan struct{}, 40)
	for range cap(inTurn) {
		queued.Add(1)
		turns.Go(func() {
			queued.Done()
			p.Do(func() {
				inTurn <- struct{}{}
				<-time.After(20 * time.Millisecond)
			})
		})
	}
	queued.Wait()
	<-inTurn
	if !p.Inspect(func() {}) {
		t.Error("it was taken to be stuck")
	}
	turns.Wait()
}
