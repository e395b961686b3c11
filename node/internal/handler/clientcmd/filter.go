package clientcmd

import (
	"net"
	"strings"

	"github.com/shardlab/shardlab/node/internal/base/number"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/flavor"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// filter picks clients for CLIENT KILL and CLIENT LIST.
type filter func(*engine.Session) bool

// filters hold at most one test for each option: the last one given counts.
type filters map[string]filter

func (f filters) match(s *engine.Session) bool {
	for _, test := range f {
		if !test(s) {
			return false
		}
	}
	return true
}

// parse adds the filters of a call. One that begins with NOT- is the opposite of the rest of its name.
func (f filters) parse(e *engine.Engine, c *engine.Call) (err error) {
	ids := map[string]idSet{"id": {}, "not-id": {}} // These add up, where the others replace.
	for i := 2; i < len(c.Args) && err == nil; {
		option := strings.ToLower(c.Args[i])
		subject, negated := strings.CutPrefix(option, "not-")
		var test filter
		switch {
		case subject == "id" && c.Has(flavor.ClientFilters):
			test = ids[option].has
			i, err = ids[option].parse(c, i+1)
		case i+1 == len(c.Args), !c.HasOption(option), negated && (subject == "skipme" || subject == "maxage" || subject == "idle"):
			return resp.ErrSyntax
		default:
			test, err = parseFilter(e, c, subject, i+1)
			i += 2
		}
		f[option] = func(s *engine.Session) bool { return test(s) != negated }
	}
	return err
}

const errLowID = "ERR client-id should be greater than 0"

type idSet map[int64]bool

func (ids idSet) has(s *engine.Session) bool { return ids[s.ID] }

// parse adds the numbers from argument i on, and returns the index after them.
func (ids idSet) parse(c *engine.Call, i int) (next int, err error) {
	for ; i < len(c.Args); i++ {
		id, isNumber := number.ParseInt(c.Args[i])
		if !isNumber {
			break
		}
		if id < 1 {
			return i, resp.Error(errLowID)
		}
		ids[id] = true
	}
	return i, nil
}

// parseFilter reads the value, at argument i, of an option that has one.
func parseFilter(e *engine.Engine, c *engine.Call, subject string, i int) (filter, error) {
	switch value := c.Args[i]; subject {
	case "addr":
		return hasAddr(value), nil
	case "laddr":
		return func(s *engine.Session) bool { return s.Conn.LocalAddr().String() == value }, nil
	case "ip":
		return func(s *engine.Session) bool {
			ip, _, err := net.SplitHostPort(s.Addr())
			return err == nil && ip == value
		}, nil
	case "name":
		return func(s *engine.Session) bool { return value != "" && s.Name == value }, nil
	case "lib-name":
		return func(s *engine.Session) bool { return value != "" && s.LibName == value }, nil
	case "lib-ver":
		return func(s *engine.Session) bool { return value != "" && s.LibVersion == value }, nil
	case "type":
		return ofType(c, value)
	case "id":
		id, err := c.IntAtLeast(i, 1, errLowID)
		return idSet{id: true}.has, err
	case "maxage":
		return secondsSince(c, i, func(s *engine.Session) int64 { return s.Created })
	case "idle":
		return secondsSince(c, i, func(s *engine.Session) int64 { return s.LastActive })
	case "flags":
		return withLetters(c, i, subject, "OSMPxbtRBdcuAUreTIiEN", func(s *engine.Session) string {
			return strings.Replace(s.Flags(), "O", "OS", 1) // To this filter, a monitor is a kind of replica.
		})
	case "capa":
		return withLetters(c, i, subject, "r", (*engine.Session).Capabilities)
	case "db":
		return inDatabase(c, i)
	case "user":
		if access := e.Hooks.Access; access == nil || !access.HasUser(value) {
			return nil, resp.Errorf("ERR No such user '%s'", value)
		}
		return func(s *engine.Session) bool { return s.User != nil && !s.Admin && s.User.Name() == value }, nil
	case "skipme":
		if skip := c.Is(i, "yes"); skip || c.Is(i, "no") {
			return func(s *engine.Session) bool { return !skip || s != c.Session }, nil
		}
	}
	return nil, resp.ErrSyntax
}

func hasAddr(addr string) filter { return func(s *engine.Session) bool { return s.Addr() == addr } }

func ofType(c *engine.Call, name string) (filter, error) {
	switch strings.ToLower(name) {
	case "normal":
		return func(s *engine.Session) bool { return s.Kind == engine.Client && !s.Subscriptions.Any() }, nil
	case "pubsub":
		return func(s *engine.Session) bool { return s.Kind == engine.Client && s.Subscriptions.Any() }, nil
	case "replica", "slave":
		return func(s *engine.Session) bool { return s.Kind == engine.Replica }, nil
	case "primary", "master":
		if c.Has(flavor.ValkeyNames) || strings.EqualFold(name, "master") {
			return func(s *engine.Session) bool { return s.Kind == engine.Primary }, nil
		}
	}
	return nil, resp.Errorf("ERR Unknown client type '%s'", name)
}

func secondsSince(c *engine.Call, i int, moment func(*engine.Session) int64) (filter, error) {
	seconds, ok := number.ParseInt(c.Args[i])
	switch option := strings.ToLower(c.Args[i-1]); {
	case !ok:
		return nil, resp.Errorf("ERR %s is not an integer or out of range", option)
	case seconds < 1:
		return nil, resp.Errorf("ERR %s should be greater than 0", option)
	}
	return func(s *engine.Session) bool { return c.Now()/1000-moment(s)/1000 >= seconds }, nil
}

// withLetters picks the clients that have every letter of argument i.
func withLetters(c *engine.Call, i int, subject, known string, lettersOf func(*engine.Session) string) (filter, error) {
	wanted := c.Args[i]
	if strings.Trim(wanted, known) != "" {
		which := "provided"
		if !c.Is(i-1, subject) {
			which = strings.ToUpper(c.Args[i-1])
		}
		return nil, resp.Errorf("ERR Unknown %s found in the %s filter: %s", subject, which, wanted)
	}
	return func(s *engine.Session) bool { return strings.Trim(wanted, lettersOf(s)) == "" }, nil
}

func inDatabase(c *engine.Call, i int) (filter, error) {
	n, ok := number.ParseInt(c.Args[i])
	switch option, count := strings.ToUpper(c.Args[i-1]), int64(c.Config.DatabaseCount()); {
	case !ok || n != int64(int32(n)):
		return nil, resp.Errorf("ERR %s is not an integer or out of range", option)
	case n < 0 || n >= count:
		return nil, resp.Errorf("ERR %s number should be between 0 and %d", option, count-1)
	}
	return func(s *engine.Session) bool { return int64(s.Database) == n }, nil
}
