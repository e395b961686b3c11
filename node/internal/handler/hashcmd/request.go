package hashcmd

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/lifetime"
)

// A dialect reads the commands that take FIELDS. Valkey and Redis have the same ones, but differ in
// what they accept, in their errors, and in which of two errors they find first.
type dialect interface {
	// expire reads HEXPIRE or one of its kin.
	expire(c *engine.Call, unit engine.TimeUnit) (request, error)
	// tell reads HTTL or one of its kin.
	tell(c *engine.Call) (request, error)
	// plain reads HPERSIST or HGETDEL.
	plain(c *engine.Call) (request, error)
	getEx(c *engine.Call) (request, error)
	setEx(c *engine.Call) (request, error)
}

func dialectOf(c *engine.Call) dialect {
	if c.Has(flavor.ValkeyFieldExpiry) {
		return valkey{}
	}
	return redis{}
}

// request is what one of those commands asks for.
type request struct {
	// hash is nil if the key is missing.
	hash *store.Hash
	// fields are names, or for HSETEX names and values in turn.
	fields []string

	timing timing
	// at is in Unix milliseconds, if timing is setExpiry.
	at   int64
	only lifetime.Conditions
	// ifKey and ifFields are the conditions of HSETEX.
	ifKey, ifFields presence
}

// timing is what is to become of the fields' expiries.
type timing uint8

const (
	unsaid timing = iota
	setExpiry
	keepExpiry
	dropExpiry
)

// timingOption is EX, PERSIST or one of their kin.
type timingOption struct {
	timing timing
	unit   engine.TimeUnit
}

// timingNamed returns the option of HSETEX, or else of HGETEX, that a word in lower case names.
func timingNamed(word string, ofSetEx bool) (option timingOption, found bool) {
	switch {
	case word == "ex":
		return timingOption{setExpiry, engine.Seconds}, true
	case word == "px":
		return timingOption{setExpiry, engine.Milliseconds}, true
	case word == "exat":
		return timingOption{setExpiry, engine.UnixSeconds}, true
	case word == "pxat":
		return timingOption{setExpiry, engine.UnixMilliseconds}, true
	case word == "keepttl" && ofSetEx:
		return timingOption{timing: keepExpiry}, true
	case word == "persist" && !ofSetEx:
		return timingOption{timing: dropExpiry}, true
	}
	return timingOption{}, false
}

// presence is a condition on whether something exists.
type presence uint8

const (
	either presence = iota
	absent
	present
)

// presenceNamed reads NX, XX, FNX or FXX.
func presenceNamed(word string) presence {
	if strings.HasSuffix(word, "nx") {
		return absent
	}
	return present
}

func (p presence) admits(exists bool) bool { return p == either || exists == (p == present) }

// namesIn returns the names among names and values.
func namesIn(pairs []string) []string {
	names := make([]string, 0, len(pairs)/2)
	for pair := range slices.Chunk(pairs, 2) {
		names = append(names, pair[0])
	}
	return names
}

// forWriting finds the request's hash, unless there has been an error.
func (req request) forWriting(c *engine.Call, err error) (request, error) {
	if err == nil {
		req.hash, err = engine.WriteAs[*store.Hash](c, c.Args[1])
	}
	return req, err
}

// groupSize is how many arguments HSETEX, or else any other command, has for each field.
func groupSize(ofSetEx bool) int {
	if ofSetEx {
		return 2
	}
	return 1
}
