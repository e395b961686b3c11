package stringcmd

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

type incrExRequest struct {
	options // of the expiry
	// The indexes of the arguments, or 0 where there is none.
	incrementAt, lowAt, highAt int

	float, saturate, keepsExpiry bool
}

// parseIncrEx takes each option once.
func parseIncrEx(c *engine.Call) (req incrExRequest, err error) {
	for i := 2; i < len(c.Args) && err == nil; i++ {
		word, hasValue := strings.ToLower(c.Args[i]), i+1 < len(c.Args)
		switch unit, timed := timeUnit(word); {
		case (word == "byint" || word == "byfloat") && hasValue && req.incrementAt == 0:
			i++
			req.incrementAt, req.float = i, word == "byfloat"
			err = req.checkIncrement(c)
		case word == "lbound" && hasValue && req.lowAt == 0:
			i++
			req.lowAt = i
		case word == "ubound" && hasValue && req.highAt == 0:
			i++
			req.highAt = i
		case timed && hasValue && req.lifetime == "":
			i++
			req.lifetime, req.unit, req.expiryAt = word, unit, i
		case word == "persist" && req.lifetime == "" && !req.keepsExpiry:
			req.lifetime = word
		case word == "enx" && req.lifetime != "persist" && !req.keepsExpiry:
			req.keepsExpiry = true
		case word == "saturate" && !req.saturate:
			req.saturate = true
		default:
			err = resp.ErrSyntax
		}
	}
	return req, err
}

func (req incrExRequest) checkIncrement(c *engine.Call) (err error) {
	if req.float {
		_, err = floatIncrement(c, req.incrementAt)
	} else {
		_, err = intArgument(c, req.incrementAt, "Increment", 1)
	}
	return err
}

func incrEx(c *engine.Call) error {
	req, err := parseIncrEx(c)
	if err != nil {
		return err
	}
	prepare, event, write := req.integerStep, "incrby", writeInteger
	if req.float {
		prepare, event, write = req.floatStep, "incrbyfloat", (*resp.Writer).Decimal
	}
	step, err := prepare(c)
	if err == nil && req.keepsExpiry && req.expiryAt == 0 {
		err = resp.Error("ERR ENX flag requires an expiration")
	}
	at, expiryErr := req.expireAt(c)
	if err = cmp.Or(err, expiryErr); err != nil {
		return err
	}
	entry, err := Checked(c.Write(c.Args[1]))
	if err != nil {
		return err
	}
	old, expires := "0", false
	if entry != nil {
		old, expires = string(entry.Bytes()), entry.ExpireAt() != 0
	}
	result, err := step(old)
	if err != nil {
		return err
	}
	c.Reply.Array(2)
	write(c.Reply, result.value)
	write(c.Reply, result.applied)
	if req.keepsExpiry && expires {
		at = 0
	}
	if !result.skipped {
		req.store(c, event, result.value, at)
	}
	return nil
}

func (req incrExRequest) store(c *engine.Call, event, value string, at int64) {
	key := c.Args[1]
	if at != 0 && c.AlreadyPast(at) {
		c.ExpireAtOnce(key)
		return
	}
	expires := c.UpsertString(key, value).ExpireAt() != 0
	c.Changed(config.NotifyString, event, key)
	switch {
	case at != 0:
		c.SetExpiry(key, at)
		c.Notify(config.NotifyGeneric, "expire", key)
		c.Propagate("SET", key, value, "PXAT", strconv.FormatInt(at, 10))
	case req.lifetime == "persist" && expires:
		c.SetExpiry(key, 0)
		c.Notify(config.NotifyGeneric, "persist", key)
		c.Propagate("SET", key, value)
	default:
		c.Propagate("SET", key, value, "KEEPTTL")
	}
}

func writeInteger(w *resp.Writer, digits string) {
	n, _ := strconv.ParseInt(digits, 10, 64)
	w.Int64(n)
}
