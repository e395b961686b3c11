package hashcmd

import (
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/handler/lifetime"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// valkey is the dialect in which the fields always come last.
type valkey struct{}

const errValkeyCount resp.Error = "ERR numfields should be greater than 0 and match the provided number of fields"

// fieldsAt returns where the word FIELDS is, looking from argument i on.
func (valkey) fieldsAt(c *engine.Call, i int) (int, error) {
	found := slices.IndexFunc(c.Args[i:len(c.Args)-1], func(arg string) bool { return strings.EqualFold(arg, "fields") })
	if found < 0 {
		return 0, errValkeyCount
	}
	return i + found, nil
}

// counted returns the groups of arguments that the count at argument i announces.
func (valkey) counted(c *engine.Call, i, group int, mismatch resp.Error) ([]string, error) {
	count, err := c.Int(i)
	rest := c.Args[i+1:]
	if err == nil && (count == 0 || len(rest)%group != 0 || count != int64(len(rest)/group)) {
		err = mismatch
	}
	return rest, err
}

func (valkey) expiry(c *engine.Call, i int, unit engine.TimeUnit) (int64, error) {
	if given, err := c.Int(i); err == nil && given < 0 {
		return 0, c.ExpiryError()
	}
	return c.Expiry(i, unit)
}

func (v valkey) expire(c *engine.Call, unit engine.TimeUnit) (req request, err error) {
	end, err := v.fieldsAt(c, 3)
	if err != nil {
		return req, err
	}
	if req.only, err = lifetime.ParseConditions(c.Args[3:end]...); err != nil {
		return req, err
	}
	if req.fields, err = v.counted(c, end+1, 1, errValkeyCount); err != nil {
		return req, err
	}
	req.timing = setExpiry
	req.at, err = v.expiry(c, 2, unit)
	return req.forWriting(c, err)
}

// tell, like plain, takes any word in the place of FIELDS.
func (v valkey) tell(c *engine.Call) (req request, err error) {
	if req.fields, err = v.counted(c, 3, 1, resp.ErrSyntax); err == nil {
		req.hash, err = engine.ReadAs[*store.Hash](c, c.Args[1])
	}
	return req, err
}

func (v valkey) plain(c *engine.Call) (req request, err error) {
	req.fields, err = v.counted(c, 3, 1, errValkeyCount)
	return req.forWriting(c, err)
}

// valkeyOptions is a request whose time has yet to be read.
type valkeyOptions struct {
	request
	option timingOption
	timeAt int
}

// options reads HSETEX, or else HGETEX. An option may be repeated, but not contradicted.
func (v valkey) options(c *engine.Call, ofSetEx bool) (o valkeyOptions, err error) {
	end, err := v.fieldsAt(c, 2)
	if err != nil {
		return o, err
	}
	for i := 2; i < end; i++ {
		word, fits := strings.ToLower(c.Args[i]), false
		switch option, isTiming := timingNamed(word, ofSetEx); {
		case isTiming:
			if option.timing == setExpiry {
				i++
			}
			fits = i < end && (o.timing == unsaid || o.option == option)
			o.option, o.timing, o.timeAt = option, option.timing, i
		case ofSetEx && (word == "nx" || word == "xx"):
			fits = o.ifKey.narrow(presenceNamed(word))
		case ofSetEx && (word == "fnx" || word == "fxx"):
			fits = o.ifFields.narrow(presenceNamed(word))
		}
		if !fits {
			return o, resp.ErrSyntax
		}
	}
	o.fields, err = v.counted(c, end+1, groupSize(ofSetEx), errValkeyCount)
	return o, err
}

// narrow sets a condition, and reports whether that agrees with what it was.
func (p *presence) narrow(to presence) (agrees bool) {
	agrees, *p = *p == either || *p == to, to
	return agrees
}

func (v valkey) timed(c *engine.Call, o valkeyOptions) (_ request, err error) {
	if o.timing == setExpiry {
		o.at, err = v.expiry(c, o.timeAt, o.option.unit)
	}
	return o.request, err
}

func (v valkey) getEx(c *engine.Call) (request, error) {
	o, err := v.options(c, false)
	if err == nil {
		o.hash, err = engine.ReadAs[*store.Hash](c, c.Args[1]) // which counts a hit or a miss
	}
	if err != nil {
		return request{}, err
	}
	if o.hash != nil && o.timing != unsaid {
		c.Keyspace().Modify(c.Args[1])
	}
	return v.timed(c, o)
}

func (v valkey) setEx(c *engine.Call) (request, error) {
	o, err := v.options(c, true)
	if o.request, err = o.forWriting(c, err); err != nil || !o.ifKey.admits(o.hash != nil) {
		return o.request, err
	}
	return v.timed(c, o)
}
