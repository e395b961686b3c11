package hashcmd

import (
	"math"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/data/store"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/lifetime"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// redis is the dialect that looks at the key's type before the arguments, but for HSETEX.
type redis struct{}

// latestExpiry is in Unix milliseconds.
const latestExpiry = 1<<46 - 1

const (
	errPlainCount    resp.Error = "ERR Number of fields must be a positive integer"
	errExpireCount   resp.Error = "ERR Parameter `numFields` should be greater than 0"
	errOptionsCount  resp.Error = "ERR invalid number of fields"
	errFieldsAgain   resp.Error = "ERR FIELDS keyword specified multiple times"
	errFieldsMissing resp.Error = "ERR missing FIELDS argument"
)

func errUnknownArgument(word string) error { return resp.Errorf("ERR unknown argument: %s", word) }

// lastFields reads "FIELDS count field…", from argument i to the end.
func (redis) lastFields(c *engine.Call, i int, badCount resp.Error) ([]string, error) {
	if !c.Is(i, "fields") {
		return nil, resp.Error("ERR Mandatory argument FIELDS is missing or not at the right position")
	}
	count, err := c.IntAtLeast(i+1, 1, badCount)
	if err == nil && count != int64(len(c.Args)-i-2) {
		err = resp.Error("ERR The `numfields` parameter must match the number of arguments")
	}
	return c.Args[i+2:], err
}

// counted returns the groups of arguments that the count at argument i announces. Options may follow them.
func (redis) counted(c *engine.Call, i, group int, badCount resp.Error) ([]string, error) {
	count, err := c.IntBetween(i, 1, math.MaxInt32)
	switch rest := c.Args[i+1:]; {
	case err != nil:
		return nil, badCount
	case count > int64(len(rest)/group):
		return nil, resp.Error("ERR wrong number of arguments")
	default:
		return rest[:int(count)*group], nil
	}
}

func (redis) expiry(c *engine.Call, i int, unit engine.TimeUnit) (int64, error) {
	if given, err := c.Int(i); err == nil && given < 0 {
		return 0, resp.Error("ERR invalid expire time, must be >= 0")
	}
	at, err := c.Expiry(i, unit)
	if at > latestExpiry {
		return 0, c.ExpiryError()
	}
	return at, err
}

func isCondition(word string) bool {
	return slices.Contains([]string{"nx", "xx", "gt", "lt"}, strings.ToLower(word))
}

func (r redis) expire(c *engine.Call, unit engine.TimeUnit) (req request, err error) {
	if req, err = (request{timing: setExpiry}).forWriting(c, nil); err != nil {
		return req, err
	}
	if req.at, err = r.expiry(c, 2, unit); err != nil {
		return req, err
	}
	var conditions []string
	if c.Has(flavor.OptionsAfterFields) {
		req.fields, conditions, err = r.conditionsAnywhere(c)
	} else {
		if isCondition(c.Args[3]) {
			conditions = c.Args[3:4]
		}
		req.fields, err = r.lastFields(c, 3+len(conditions), errExpireCount)
	}
	if err == nil {
		req.only, err = lifetime.ParseConditions(conditions...)
	}
	return req, err
}

// conditionsAnywhere reads what follows the time of HEXPIRE.
func (r redis) conditionsAnywhere(c *engine.Call) (fields, conditions []string, err error) {
	for i := 3; i < len(c.Args); i++ {
		switch word := strings.ToLower(c.Args[i]); {
		case isCondition(word):
			conditions = append(conditions, word)
		case word != "fields":
			return nil, nil, errUnknownArgument(c.Args[i])
		case fields != nil:
			return nil, nil, errFieldsAgain
		case i+2 >= len(c.Args):
			return nil, nil, resp.Error("ERR FIELDS requires at least numfields and one field argument")
		default:
			if fields, err = r.counted(c, i+1, 1, errExpireCount); err != nil {
				return nil, nil, err
			}
			i += 1 + len(fields)
		}
	}
	switch conditions = slices.Compact(conditions); {
	case fields == nil:
		err = errFieldsMissing
	case len(conditions) > 1:
		err = resp.Error("ERR Multiple condition flags specified")
	}
	return fields, conditions, err
}

func (r redis) tell(c *engine.Call) (req request, err error) {
	if req.hash, err = engine.ReadAs[*store.Hash](c, c.Args[1]); err == nil {
		req.fields, err = r.lastFields(c, 2, errPlainCount)
	}
	return req, err
}

func (r redis) plain(c *engine.Call) (req request, err error) {
	if req, err = req.forWriting(c, nil); err == nil {
		req.fields, err = r.lastFields(c, 2, errPlainCount)
	}
	return req, err
}

func (r redis) getEx(c *engine.Call) (req request, err error) {
	if req, err = req.forWriting(c, nil); err == nil {
		err = r.options(c, &req, false)
	}
	return req, err
}

func (r redis) setEx(c *engine.Call) (req request, err error) {
	err = r.options(c, &req, true)
	return req.forWriting(c, err)
}

// options reads HSETEX, or else HGETEX. They come in any order, and none twice.
func (r redis) options(c *engine.Call, req *request, ofSetEx bool) (err error) {
	for i := 2; i < len(c.Args) && err == nil; i++ {
		word := strings.ToLower(c.Args[i])
		switch option, isTiming := timingNamed(word, ofSetEx); {
		case isTiming && req.timing != unsaid && ofSetEx:
			err = resp.Error("ERR Only one of EX, PX, EXAT, PXAT or KEEPTTL arguments can be specified")
		case isTiming && req.timing != unsaid:
			err = resp.Error("ERR Only one of EX, PX, EXAT, PXAT or PERSIST arguments can be specified")
		case option.timing == setExpiry && i+1 == len(c.Args):
			err = resp.Error("ERR missing expire time")
		case isTiming:
			if req.timing = option.timing; req.timing == setExpiry {
				i++
				req.at, err = r.expiry(c, i, option.unit)
			}
		case ofSetEx && (word == "fnx" || word == "fxx"):
			if req.ifFields != either {
				err = resp.Error("ERR Only one of FXX or FNX arguments can be specified")
			}
			req.ifFields = presenceNamed(word)
		case word != "fields":
			err = errUnknownArgument(c.Args[i])
		case req.fields != nil:
			err = errFieldsAgain
		case i+1 == len(c.Args):
			err = c.Spec.ArityError()
		default:
			req.fields, err = r.counted(c, i+1, groupSize(ofSetEx), errOptionsCount)
			i += 1 + len(req.fields)
		}
	}
	if err == nil && req.fields == nil {
		err = errFieldsMissing
	}
	return err
}
