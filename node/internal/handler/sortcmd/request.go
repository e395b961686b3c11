package sortcmd

import (
	"github.com/shardlab/shardlab/node/internal/base/glob"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/handler/collection"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
	"github.com/shardlab/shardlab/node/slot"
)

// request is the options of SORT.
type request struct {
	by   pattern
	gets []pattern
	// keepOrder is set by a BY pattern that is the same for every element.
	keepOrder         bool
	alpha, descending bool
	strict            bool // refuses a number that is empty or after a space
	limit             collection.Limit
	targetAt          int // the argument that names the key to store in, or 0
	// plainWeights refuses a number that is empty, hexadecimal or after a space.
	plainWeights bool
}

func parse(c *engine.Call) (req *request, err error) {
	req = &request{by: itself, limit: collection.NoLimit, strict: c.Has(flavor.StrictWeights), plainWeights: c.Has(flavor.DecimalDoubles)}
	for i := 2; i < len(c.Args) && err == nil; i++ {
		switch following := len(c.Args) - i - 1; {
		case c.Is(i, "asc"), c.Is(i, "desc"):
			req.descending = c.Is(i, "desc")
		case c.Is(i, "alpha"):
			req.alpha = true
		case c.Is(i, "limit") && following >= 2:
			req.limit, err = collection.ParseLimit(c, i+1)
			i += 2
		case c.Is(i, "store") && following >= 1 && c.Spec.Name == "sort":
			i++
			req.targetAt = i
		case c.Is(i, "by") && following >= 1:
			i++
			err = req.setBy(c, c.Args[i])
		case c.Is(i, "get") && following >= 1:
			i++
			req.gets, err = append(req.gets, parsePattern(c.Args[i])), permit(c, "GET", c.Args[i])
		default:
			err = resp.ErrSyntax
		}
	}
	if req.gets == nil {
		req.gets = []pattern{itself}
	}
	return req, err
}

func (req *request) setBy(c *engine.Call, text string) error {
	if req.by = parsePattern(text); req.by.kind != namesKey {
		req.keepOrder = true
		return nil
	}
	return permit(c, "BY", text)
}

// permit refuses a pattern that could reach keys which routing and the ACL never saw.
func permit(c *engine.Call, option, text string) error {
	only, confined := glob.Slot(text)
	stays := text == "#" || confined && only == slot.Of(c.Args[1])
	if c.Config.ClusterEnabled && (!stays || !c.Has(flavor.SortWithinSlot)) {
		return resp.Errorf("ERR %s option of SORT denied in Cluster mode when keys formed by the pattern may be in different slots.", option)
	}
	if !c.MayReadAnyKey() {
		return resp.Errorf("ERR %s option of SORT denied due to insufficient ACL permissions.", option)
	}
	return nil
}
