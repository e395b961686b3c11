package rdb

import (
	"bytes"
	"errors"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

func restoreAsRedis88(body string) ([]byte, error) {
	cfg := config.DefaultAs(flavor.Redis88)
	value, err := Restore(appendFooter([]byte(body), 0, withReleasedDeliveries), &cfg)
	if err != nil {
		return nil, err
	}
	dump := dumpAs(value, &cfg)
	return dump[:len(dump)-footerSize], nil
}

// The parts of a stream with one group, which has released 5-0, and one producer, which added it.
const (
	emptyStream = "\x00\x00\x05\x00\x00\x00\x00\x00\x01"
	oneProducer = "\x3c\x02" + "\x01\x01p\x01\x01i\x05\x00" + "\x01\x07"
)

func pendingGroup() string {
	return "\x01\x01g\x05\x00\x01" + "\x01" + rawID(5) + someTime + "\x03" + "\x00"
}

func releasedStream() string {
	return "\x1b" + emptyStream + pendingGroup() + "\x01" + rawID(5) + oneProducer
}

func TestTheStreamsOfRedis8(t *testing.T) {
	for body, want := range map[string]string{
		releasedStream(): releasedStream(),
		"\x1a" + emptyStream + "\x00" + oneProducer: "\x1b" + emptyStream + "\x00" + oneProducer,
		"\x15" + emptyStream + "\x00":               "\x1b" + emptyStream + "\x00" + "\x40\x64\x40\x64\x00\x00\x00",
	} {
		if got, err := restoreAsRedis88(body); err != nil || string(got) != want {
			t.Errorf("%q came back as %q, %v", body, got, err)
		}
	}
	for body, want := range map[string]string{
		"\x1b" + emptyStream + pendingGroup() + "\x00" + oneProducer:                       "no consumer",
		"\x1b" + emptyStream + pendingGroup() + "\x02" + rawID(5) + rawID(5) + oneProducer: "held already",
		"\x1b" + emptyStream + "\x00" + "\x3c\x00\x00\x00\x00":                             "out of range",
	} {
		if _, err := restoreAsRedis88(body); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", body, err, want)
		}
	}
}

func TestTypesThatAreNotBuiltAreNamed(t *testing.T) {
	for body, want := range map[string]string{"\x1c\x01": "an array", "\x07\x81\xbd\xe7\x2d\xa2\xbb\x1e\xb4\x00": "a vector set"} {
		if _, err := restoreAsRedis88(body); !errors.Is(err, ErrNotBuilt) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func FuzzRedis8Streams(f *testing.F) {
	f.Add(false, releasedStream()[1:])
	f.Add(false, streamWithGroups(typeStream5, pendingGroup()+"\x01"+rawID(5)+oneProducer)[1:])
	f.Add(true, emptyStream+"\x00"+oneProducer)
	f.Fuzz(func(t *testing.T, older bool, body string) {
		form := "\x1b"
		if older {
			form = "\x1a"
		}
		once, err := restoreAsRedis88(form + body)
		if err != nil {
			return
		}
		if twice, err := restoreAsRedis88(string(once)); err != nil || !bytes.Equal(once, twice) {
			t.Errorf("%q came back as %q, %v", once, twice, err)
		}
	})
}
