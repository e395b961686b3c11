package clock

import (
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

// In a synctest bubble the wall is virtual, so these sleeps take no time.

const tick = 100 * time.Millisecond

func withClock(t *testing.T, test func(p *Protocol, elapsed func() time.Duration)) {
	t.Helper()
	synctest.Test(t, func(*testing.T) {
		p := NewProtocol()
		defer p.Close()
		start := p.Now()
		test(p, func() time.Duration {
			synctest.Wait()
			return p.Now().Sub(start)
		})
	})
}

// every calls f as a node's cron is called, and counts the calls.
func every(m *Member, f func()) *atomic.Int64 {
	calls := new(atomic.Int64)
	var run func()
	run = func() {
		f()
		calls.Add(1)
		m.AfterFunc(tick, run)
	}
	m.AfterFunc(tick, run)
	return calls
}

func wantNear(t *testing.T, what string, got, want, margin time.Duration) {
	t.Helper()
	if (got - want).Abs() > margin {
		t.Errorf("%s: %v, want %v ± %v", what, got, want, margin)
	}
}

func TestTimeFollowsTheWallAtItsSpeed(t *testing.T) {
	for _, speed := range []float64{0.1, 1, 20, 1000} {
		withClock(t, func(p *Protocol, elapsed func() time.Duration) {
			p.SetSpeed(speed)
			ticks := every(p.Join(), func() {})
			time.Sleep(scale(10*time.Second+tick/2, 1/speed))
			wantNear(t, "elapsed", elapsed(), 10*time.Second+tick/2, time.Millisecond)
			if ticks.Load() != 100 {
				t.Errorf("speed %v: %d ticks, want 100", speed, ticks.Load())
			}
		})
	}
}

func TestBriefWorkLosesNoTimeAtSpeedOne(t *testing.T) {
	withClock(t, func(p *Protocol, elapsed func() time.Duration) {
		m := p.Join()
		every(m, func() {})
		for range 10 {
			var w Work
			m.Begin(&w)
			time.Sleep(80 * time.Millisecond)
			m.End(&w)
			time.Sleep(20 * time.Millisecond)
		}
		wantNear(t, "elapsed", elapsed(), time.Second, 0)
	})
}

func TestPauseStopsTimeAndTimers(t *testing.T) {
	withClock(t, func(p *Protocol, elapsed func() time.Duration) {
		resumes := 0
		p.OnResume(func() { resumes++ })
		ticks := every(p.Join(), func() {})
		p.Pause()
		time.Sleep(time.Hour)
		if elapsed() != 0 || ticks.Load() != 0 {
			t.Fatalf("paused: %v passed, with %d ticks", elapsed(), ticks.Load())
		}
		p.Resume()
		time.Sleep(time.Second)
		if elapsed() != time.Second || ticks.Load() != 10 || resumes != 1 {
			t.Errorf("resumed: %v passed, with %d ticks and %d resumes", elapsed(), ticks.Load(), resumes)
		}
	})
}

func TestStepEndsAtAnEventOrAtItsLimit(t *testing.T) {
	withClock(t, func(p *Protocol, elapsed func() time.Duration) {
		m := p.Join()
		every(m, func() {})
		m.AfterFunc(3*time.Second, p.EndStep)
		<-p.Step(time.Minute)
		wantNear(t, "at the event", elapsed(), 3*time.Second, Slack)
		<-p.Step(time.Minute)
		time.Sleep(time.Second)
		wantNear(t, "at the limit", elapsed(), 63*time.Second, Slack)

		p.Resume()
		if p.EndStep(); p.Paused() {
			t.Error("an event paused a clock that was not stepping")
		}
	})
}

func TestTimeWaitsForSlowNodes(t *testing.T) {
	withClock(t, func(p *Protocol, elapsed func() time.Duration) {
		p.SetSpeed(1000)
		ticks := every(p.Join(), func() { time.Sleep(50 * time.Millisecond) })
		time.Sleep(5*time.Second - time.Millisecond)
		wantNear(t, "elapsed", elapsed(), time.Duration(ticks.Load()+1)*tick, time.Duration(ticks.Load()+1)*2*Slack)
		p.Close()
		time.Sleep(time.Second)
	})
}

func TestTimeWaitsForAQueueThatIsMoving(t *testing.T) {
	withClock(t, func(p *Protocol, elapsed func() time.Duration) {
		p.SetSpeed(20)
		m := p.Join()
		every(m, func() {})
		queue := make([]Work, 100)
		for i := range queue {
			m.Begin(&queue[i])
		}
		for i := range queue {
			time.Sleep(100 * time.Millisecond)
			wantNear(t, "elapsed", elapsed(), Slack, 0)
			m.End(&queue[i])
		}
	})
}

func TestAStuckNodeSlowsTimeToTheWallButDoesNotStopIt(t *testing.T) {
	withClock(t, func(p *Protocol, elapsed func() time.Duration) {
		p.SetSpeed(20)
		unstick := make(chan struct{})
		every(p.Join(), func() { <-unstick })
		healthy := every(p.Join(), func() {})
		time.Sleep(5 * time.Second)
		wantNear(t, "while stuck", elapsed(), 5*time.Second, maxWaits*waitInterval)
		if healthy.Load() < 45 {
			t.Errorf("the healthy node ticked %d times in 5 s", healthy.Load())
		}
		close(unstick)
		before := elapsed()
		time.Sleep(time.Second)
		wantNear(t, "afterwards", elapsed()-before, 20*time.Second, time.Millisecond)
	})
}

func TestTimeDoesNotWaitForAFrozenNode(t *testing.T) {
	withClock(t, func(p *Protocol, elapsed func() time.Duration) {
		p.SetSpeed(20)
		frozen, thaw := p.Join(), make(chan struct{})
		defer close(thaw)
		frozen.Begin(new(Work))
		frozen.SetFrozen(true)
		every(frozen, func() { <-thaw })
		time.Sleep(time.Second)
		wantNear(t, "elapsed", elapsed(), 20*time.Second, time.Millisecond)
	})
}

func TestTimeWaitsForEachHolderOfAShare(t *testing.T) {
	withClock(t, func(p *Protocol, elapsed func() time.Duration) {
		m := p.Join()
		earlier := m.BeginShare()
		time.Sleep(5 * Slack)
		wantNear(t, "with the earlier work", elapsed(), Slack, 0)
		first, second := m.BeginShare(), m.BeginShare()
		if first != second || first == earlier {
			t.Error("work is to be shared at one instant, and at no other")
		}
		earlier.End()
		first.End()
		wantNear(t, "with one holder left", elapsed(), 2*Slack, 0)
		second.End()
		wantNear(t, "with none", elapsed(), 5*Slack, 0)
	})
}

func TestAThawedNodeSharesNoWorkThatTimeHasForgotten(t *testing.T) {
	withClock(t, func(p *Protocol, elapsed func() time.Duration) {
		m, slow := p.Join(), p.Join().BeginShare()
		time.Sleep(5 * Slack)
		m.SetFrozen(true)
		m.BeginShare()
		m.SetFrozen(false)
		m.BeginShare()
		slow.End()
		wantNear(t, "elapsed", elapsed(), 2*Slack, 0)
	})
}

func TestTimeDoesNotLeapWhenTheMachineWakes(t *testing.T) {
	withClock(t, func(p *Protocol, elapsed func() time.Duration) {
		every(p.Join(), func() {})
		p.mu.Lock()
		p.wall = p.wall.Add(-8 * time.Hour)
		p.mu.Unlock()
		time.Sleep(time.Second)
		wantNear(t, "elapsed", elapsed(), time.Second, tick+Slack+maxDebt)
	})
}

func TestStoppedTimerDoesNotFire(t *testing.T) {
	withClock(t, func(p *Protocol, _ func() time.Duration) {
		m := p.Join()
		stopped := m.AfterFunc(tick, func() { t.Error("a stopped timer fired") })
		fired := m.AfterFunc(tick, func() {})
		if !stopped.Stop() || stopped.Stop() {
			t.Error("Stop should be true the first time only")
		}
		if time.Sleep(time.Second); fired.Stop() {
			t.Error("Stop is true for a timer that has fired")
		}
	})
}

func TestSkipMovesKeyTimeAndItsTimers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var k Key
		start := time.Now()
		fired := make(chan time.Duration)
		for _, d := range []time.Duration{time.Minute, time.Hour + time.Second} {
			k.AfterFunc(d, func() { fired <- time.Since(start) })
		}
		k.AfterFunc(time.Minute, func() { t.Error("a stopped timer fired") }).Stop()
		k.Skip(time.Hour)
		wantNear(t, "key time", k.Now().Sub(start), time.Hour, 0)
		wantNear(t, "the timer that was passed", <-fired, 0, 0)
		wantNear(t, "the timer that came closer", <-fired, time.Second, 0)
	})
}

func BenchmarkWork(b *testing.B) {
	p := NewProtocol()
	defer p.Close()
	m := p.Join()
	var w Work
	for b.Loop() {
		m.Begin(&w)
		m.End(&w)
	}
}
