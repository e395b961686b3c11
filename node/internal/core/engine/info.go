package engine

import (
	"fmt"
	"strconv"

	"github.com/shardlab/shardlab/node/internal/flavor"
)

// Info collects the lines of an INFO reply.
type Info struct {
	// Flavor decides which fields are left out.
	Flavor flavor.Flavor
	text   []byte
}

// AddInfo adds lines to a section of INFO, such as "replication".
func (e *Engine) AddInfo(section string, write func(*Info)) {
	if e.Hooks.Info == nil {
		e.Hooks.Info = map[string][]func(*Info){}
	}
	e.Hooks.Info[section] = append(e.Hooks.Info[section], write)
}

// Text adds a field.
func (i *Info) Text(name, value string) {
	if i.Flavor.HasInfoField(name) {
		i.Linef("%s:%s", name, value)
	}
}

// Int adds a field.
func (i *Info) Int(name string, value int) { i.Int64(name, int64(value)) }

// Int64 adds a field.
func (i *Info) Int64(name string, value int64) { i.Text(name, strconv.FormatInt(value, 10)) }

// Flag adds a field that is 1 or 0.
func (i *Info) Flag(name string, set bool) {
	if set {
		i.Int(name, 1)
	} else {
		i.Int(name, 0)
	}
}

// Linef adds a whole line.
func (i *Info) Linef(format string, args ...any) {
	i.text = append(fmt.Appendf(i.text, format, args...), "\r\n"...)
}

// String returns the lines.
func (i *Info) String() string { return string(i.text) }
