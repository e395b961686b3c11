package hashcmd_test

import (
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/hashcmd"
	"github.com/shardlab/shardlab/node/internal/handler/keycmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

// withExpiredFields has a hash h whose fields a and b have expired and are still there. c stays, and d has long to go.
func withExpiredFields(t *testing.T, as flavor.Flavor) *enginetest.Server {
	s := enginetest.NewAs(t, as, hashcmd.Register, keycmd.Register)
	s.Turn(func() { s.Engine.SetActiveExpiry(false) })
	s.Run(`
		HSETEX h FNX PX 10 FIELDS 2 a 1 b 2   => 1
		HSETEX h FIELDS 2 c 3 d 4             => 1
		HGETEX h EX 100 FIELDS 2 d z          => ["4" nil]`)
	s.WantEffects("HSETEX h PXAT 1000000000010 FIELDS 2 a 1 b 2", "HSETEX h FIELDS 2 c 3 d 4", "HPEXPIREAT h 1000000100000 FIELDS 1 d")
	s.Clock.Advance(600 * time.Millisecond)
	s.WantNotified()
	return s
}

// outcome is a reply, with the effects and the notified events, each parted by commas.
type outcome struct{ reply, effects, events string }

// The differential test cannot have a field expire at the same moment on both servers, so these are what the real ones gave.
func TestEachDialectTreatsAnExpiredFieldInItsOwnWay(t *testing.T) {
	for command, want := range map[string]struct{ valkey, redis outcome }{
		"HGET h a":              {outcome{"nil", "", ""}, outcome{"nil", "HDEL h a", "hexpired"}},
		"HLEN h":                {outcome{"4", "", ""}, outcome{"4", "", ""}},
		"HTTL h FIELDS 3 a c d": {outcome{"[-2 -1 99]", "", ""}, outcome{"[-2 -1 100]", "", ""}},
		"HDEL h a":              {outcome{"0", "", ""}, outcome{"1", "HDEL h a", "hdel"}},
		"HSET h a 5":            {outcome{"1", "HSET h a 5", "hexpired,hset"}, outcome{"0", "HSET h a 5", "hset"}},
		"HSETNX h a 5": {
			outcome{"1", "HSET h a 5", "hexpired,hset"},
			outcome{"1", "MULTI,HDEL h a,HSETNX h a 5,EXEC", "hexpired,hset"},
		},
		"HINCRBY h a 5": {
			outcome{"5", "HSET h a 5", "hexpired,hincrby"},
			outcome{"5", "MULTI,HDEL h a,HINCRBY h a 5,EXEC", "hexpired,hincrby"},
		},
		"HINCRBYFLOAT h d 0.5": {
			outcome{`"4.5"`, "HSETEX h PXAT 1000000100000 FIELDS 1 d 4.5", "hincrbyfloat"},
			outcome{`"4.5"`, "HSETEX h KEEPTTL FIELDS 1 d 4.5", "hincrbyfloat"},
		},
		"HEXPIRE h 1 FIELDS 1 a": {outcome{"[-2]", "", ""}, outcome{"[1]", "HPEXPIREAT h 1000000001600 FIELDS 1 a", "hexpire"}},
		"HEXPIRE h 0 FIELDS 1 c": {outcome{"[2]", "HDEL h c", "hexpired"}, outcome{"[2]", "HDEL h c", "hdel"}},
		"HGETDEL h FIELDS 2 a c": {
			outcome{`[nil "3"]`, "HGETDEL h FIELDS 2 a c", "hdel"},
			outcome{`[nil "3"]`, "MULTI,HDEL h a,HDEL h c,EXEC", "hexpired,hdel"},
		},
		"HGETEX h PERSIST FIELDS 2 a d": {
			outcome{`[nil "4"]`, "HPERSIST h FIELDS 1 d", "hpersist"},
			outcome{`[nil "4"]`, "MULTI,HDEL h a,HPERSIST h FIELDS 1 d,EXEC", "hexpired,hpersist"},
		},
		"HSETEX h FXX FIELDS 2 a 5 b 5": {outcome{"0", "", ""}, outcome{"0", "HDEL h a", "hexpired"}},
		"HSETEX h KEEPTTL FIELDS 1 a 5": {
			outcome{"1", "MULTI,HDEL h a,HSETEX h KEEPTTL FIELDS 1 a 5,EXEC", "hexpired,hset"},
			outcome{"1", "HSETEX h KEEPTTL FIELDS 1 a 5", "hset"},
		},
		"HSETEX h EX 0 FIELDS 2 c 5 z 5": {outcome{"1", "HDEL h c", "hset,hexpire,hexpired"}, outcome{"1", "HDEL h c z", "hset,hdel"}},
	} {
		for as, want := range map[flavor.Flavor]outcome{flavor.Valkey91: want.valkey, flavor.Redis88: want.redis} {
			t.Run(as.String()+"/"+command, func(t *testing.T) {
				s, list := withExpiredFields(t, as), func(text string) []string { return strings.FieldsFunc(text, isComma) }
				s.Run(command + " => " + want.reply)
				s.WantEffects(list(want.effects)...)
				var events []string
				for _, event := range list(want.events) {
					events = append(events, event+" h")
				}
				s.WantNotified(events...)
			})
		}
	}
}

func isComma(r rune) bool { return r == ',' }

func TestValkeyDrawsNoExpiredFieldAndDeletesThemOnlyUnasked(t *testing.T) {
	s := withExpiredFields(t, flavor.Valkey91)
	s.Run(`
		HDEL h c         => 1
		HRANDFIELD h -3  => ["d" "d" "d"]
		HDEL h d         => 1
		HRANDFIELD h     => nil
		HSET h b 1       => 1
		HDEL h b         => 1
		EXISTS h         => 1`)
	s.WantEffects("HDEL h c", "HDEL h d", "HSET h b 1", "HDEL h b")
	s.Turn(func() { s.Engine.SetActiveExpiry(true) })
	s.Clock.Advance(time.Second)
	s.WantEffects("MULTI", "HDEL h a", "UNLINK h", "EXEC")
	s.WantNotified("hdel h", "hdel h", "hexpired h", "hset h", "hdel h", "hexpired h", "del h")
}

// FuzzFieldCommands checks that no arguments leave an empty hash, or change one and then fail.
func FuzzFieldCommands(f *testing.F) {
	for _, line := range []string{
		"HSETEX h FXX PX 5 FIELDS 1 c 1", "HSETEX g NX EXAT 1 FIELDS 2 a 1 a 2", "HGETEX h FIELDS 2 c d EX 0", "HGETEX h PERSIST FIELDS 1 d",
		"HEXPIRE h 0 XX LT FIELDS 1 d", "HGETDEL h FIELDS 4 a b c d", "HPERSIST h FIELDS 1 d", "HTTL h FIELDS 1 d",
	} {
		f.Add(line, true)
		f.Add(line, false)
	}
	f.Fuzz(func(t *testing.T, line string, valkey bool) {
		as, args := flavor.Redis88, strings.Fields(line)
		if valkey {
			as = flavor.Valkey91
		}
		if len(args) < 2 || args[0][0] != 'H' || strings.EqualFold(args[0], "HRANDFIELD") { // whose count may be vast
			return
		}
		s := withExpiredFields(t, as)
		state := func() string {
			return s.Send("HGETALL", args[1]) + s.Send("HPEXPIRETIME", args[1], "FIELDS", "2", "c", "d")
		}
		before := state()
		if reply := s.Send(args...); strings.HasPrefix(reply, "-") && state() != before {
			t.Errorf("it fails with %s, and changes %s to %s", reply, before, state())
		}
		if s.Send("HLEN", args[1]) == "0" && s.Send("EXISTS", args[1]) != "0" {
			t.Error("it leaves an empty hash")
		}
	})
}
