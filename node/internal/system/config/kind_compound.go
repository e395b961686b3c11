package config

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node/internal/flavor"
)

// refusal is an error in Valkey's own wording, which clients match, capitals and all.
type refusal string

func (r refusal) Error() string { return string(r) }

// list makes the kind of a value that is any number of words.
func list[T any](parse func([]string) (T, error), show func(T) string) kind[T] {
	return kind[T]{list: true, show: show, parse: func(_ T, words []string) (T, error) { return parse(words) }}
}

func joined[T any](values []T, show func(T) string) string {
	words := make([]string, len(values))
	for i, v := range values {
		words[i] = show(v)
	}
	return strings.Join(words, " ")
}

var addresses = list(func(words []string) ([]string, error) {
	const most = 16
	words = strings.Fields(strings.Join(words, " "))
	if len(words) > most {
		return nil, refusal("Too many bind addresses specified.")
	}
	return words, nil
}, func(addrs []string) string { return strings.Join(addrs, " ") })

var primaryEndpoint = list(func(words []string) (Endpoint, error) {
	if len(words) != 2 || len(strings.Fields(words[0])) != 1 {
		return Endpoint{}, errArguments
	}
	if strings.EqualFold(words[0], "no") && strings.EqualFold(words[1], "one") {
		return Endpoint{}, nil
	}
	n, err := strconv.ParseUint(words[1], 10, 16)
	if err != nil {
		return Endpoint{}, refusal("Invalid primary port")
	}
	return Endpoint{Host: strings.TrimSpace(words[0]), Port: int(n)}, nil
}, func(e Endpoint) string {
	if e.Host == "" {
		return ""
	}
	return e.Host + " " + strconv.Itoa(e.Port)
})

var savePoints = list(func(words []string) ([]SavePoint, error) {
	const invalid = refusal("Invalid save parameters")
	if len(words)%2 != 0 {
		return nil, invalid
	}
	var points []SavePoint
	for pair := range slices.Chunk(words, 2) {
		seconds, secondsErr := strconv.ParseInt(pair[0], 10, 64)
		changes, changesErr := strconv.Atoi(pair[1])
		if secondsErr != nil || changesErr != nil || seconds < 1 || changes < 0 {
			return nil, invalid
		}
		points = append(points, SavePoint{After: scale(seconds, time.Second), Changes: changes})
	}
	return points, nil
}, func(points []SavePoint) string {
	return joined(points, func(p SavePoint) string { return fmt.Sprintf("%d %d", p.After/time.Second, p.Changes) })
})

// bufferLimits changes the classes that are named and keeps the others.
var bufferLimits = kind[OutputBufferLimits]{
	list: true,
	parse: func(limits OutputBufferLimits, words []string) (OutputBufferLimits, error) {
		if len(words) == 0 || len(words)%4 != 0 {
			return limits, refusal("Wrong number of arguments in buffer limit configuration.")
		}
		classes := map[string]*OutputBufferLimit{
			"normal": &limits.Normal, "replica": &limits.Replica, "slave": &limits.Replica, "pubsub": &limits.PubSub,
		}
		for group := range slices.Chunk(words, 4) {
			class := classes[strings.ToLower(group[0])]
			if class == nil {
				return limits, refusal("Invalid client class specified in buffer limit configuration.")
			}
			hard, hardErr := readSize(group[1])
			soft, softErr := readSize(group[2])
			seconds, secondsErr := strconv.ParseUint(group[3], 10, 31)
			if errors.Join(hardErr, softErr, secondsErr) != nil {
				return limits, refusal("Error in hard, soft or soft_seconds setting in buffer limit configuration.")
			}
			*class = OutputBufferLimit{Hard: hard, Soft: soft, SoftFor: time.Duration(seconds) * time.Second}
		}
		return limits, nil
	},
	show:  func(l OutputBufferLimits) string { return strings.Join(l.classes("slave"), " ") },
	lines: func(l OutputBufferLimits) []string { return l.classes("replica") },
}

func (l OutputBufferLimits) classes(replica string) []string {
	show := func(class string, l OutputBufferLimit) string {
		return fmt.Sprintf("%s %d %d %d", class, l.Hard, l.Soft, l.SoftFor/time.Second)
	}
	return []string{show("normal", l.Normal), show(replica, l.Replica), show("pubsub", l.PubSub)}
}

// onSignal declares a directive that holds options of SHUTDOWN, the last two of which only some versions have.
func onSignal(name string, at func(*Config) *ShutdownFlags) *Directive {
	taking := func(flags []string) *Directive {
		parse := func(words []string) (ShutdownFlags, error) { return parseShutdownFlags(flags, words) }
		return field(name, "default", list(parse, ShutdownFlags.String), at)
	}
	hasAll := func(f flavor.Flavor) bool { return f.HasOption("shutdown", "failover") }
	return taking(shutdownFlags[:len(shutdownFlags)-2]).unless(hasAll, taking(shutdownFlags))
}

func parseShutdownFlags(known, words []string) (ShutdownFlags, error) {
	names := append([]string{"default"}, known...)
	if len(words) == 0 {
		return 0, notOneOf(names)
	}
	var flags ShutdownFlags
	for _, w := range words {
		switch i := slices.Index(names, strings.ToLower(w)); {
		case i < 0:
			return 0, notOneOf(names)
		case i > 0:
			flags |= 1 << (i - 1)
		}
	}
	if flags&ShutdownSave != 0 && flags&ShutdownNoSave != 0 {
		return 0, refusal("shutdown options SAVE and NOSAVE can't be used simultaneously")
	}
	return flags, nil
}

func (flags ShutdownFlags) String() string {
	if flags == 0 {
		return "default"
	}
	var names []string
	for i, name := range shutdownFlags {
		if flags&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " ")
}

var percentiles = list(func(words []string) ([]float64, error) {
	var values []float64
	for _, w := range words {
		p, err := strconv.ParseFloat(w, 64)
		if err != nil {
			return nil, refusal("Invalid latency-tracking-info-percentiles parameters")
		}
		if inRange := p >= 0 && p <= 100; !inRange {
			return nil, refusal("latency-tracking-info-percentiles parameters should sit between [0.0,100.0]")
		}
		values = append(values, p)
	}
	return values, nil
}, func(values []float64) string {
	return joined(values, func(p float64) string { return strconv.FormatFloat(p, 'f', -1, 64) })
})

var oomScores = list(func(words []string) ([]int, error) {
	if len(words) != 3 {
		return nil, errArguments
	}
	var scores []int
	for _, w := range words {
		n, err := strconv.Atoi(w)
		if err != nil || n < -2000 || n > 2000 {
			return nil, refusal("Invalid oom-score-adj-values, elements must be between -2000 and 2000.")
		}
		scores = append(scores, n)
	}
	return scores, nil
}, func(scores []int) string { return joined(scores, strconv.Itoa) })
