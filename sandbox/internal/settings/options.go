package settings

import (
	"net/netip"
	"slices"
	"time"

	"github.com/shardlab/shardlab/sandbox/internal/failure"
)

// Options are what was asked for. A nil field was not given.
type Options struct {
	Nodes, Replicas, Port *int
	NodeTimeout           *time.Duration
	As                    *string
	Bind, Announce        *string
	User, Password        *string
	TLS                   *bool
	Links                 *Links
	Pace                  *Pace
	Seed                  *uint64
	ConfigFile            *ConfigFile
	Directives            []Directive
	Endpoint              *int
	Zones                 []string

	// Import has the files to load once the cluster is ready.
	Import []string

	Dir     string
	Forming Forming
	API     bool
	// APIAddr is a second address for the API, and Token is its token.
	APIAddr, Token string
	Notify         func(string)
}

// Directive is a line of a valkey.conf.
type Directive struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Links says how nodes are connected to each other.
type Links string

// The kinds of link, which package sandbox describes.
const (
	LinksAuto   Links = "auto"
	LinksTCP    Links = "tcp"
	LinksMemory Links = "memory"
)

// Forming says how far a start goes once the nodes answer.
type Forming uint8

// How far a start goes.
const (
	FormOrResume Forming = iota
	ResumeOnly
	LeaveAlone
)

// Check reports the first option that no sandbox could have.
func (o *Options) Check() error {
	switch {
	case o.Nodes != nil && (*o.Nodes < 1 || *o.Nodes > MaxNodes):
		return failure.Usagef("a sandbox has from 1 to %d nodes, not %d", MaxNodes, *o.Nodes)
	case o.Replicas != nil && (*o.Replicas < 0 || *o.Replicas >= MaxNodes):
		return failure.Usagef("a primary has from 0 to %d replicas, not %d", MaxNodes-1, *o.Replicas)
	case o.Port != nil && (*o.Port < 0 || *o.Port > 65535):
		return failure.Usagef("%d is not a port", *o.Port)
	case o.NodeTimeout != nil && *o.NodeTimeout < time.Millisecond:
		return failure.Usagef("the node timeout must be 1ms or more, not %v", *o.NodeTimeout)
	case o.Links != nil && !slices.Contains([]Links{LinksAuto, LinksTCP, LinksMemory}, *o.Links):
		return failure.Usagef("links are tcp, memory or auto, not %q", *o.Links)
	case o.Pace != nil && *o.Pace != PaceQuick && *o.Pace != PaceReal:
		return failure.Usagef("the pace is quick or real, not %q", *o.Pace)
	}
	if o.As != nil {
		if _, err := ParseVersion(*o.As); err != nil {
			return err
		}
	}
	if o.Bind != nil {
		if _, err := parseBind(*o.Bind); err != nil {
			return failure.Usagef("cannot bind %q: give an IP address, such as 127.0.0.1 or 0.0.0.0", *o.Bind)
		}
	}
	return o.checkPlaces()
}

func parseBind(text string) (netip.Addr, error) {
	if text == "localhost" {
		text = "127.0.0.1"
	}
	ip, err := netip.ParseAddr(text)
	return ip.Unmap(), err
}

// valueOr returns what was given, or else the fallback.
func valueOr[T any](given *T, fallback T) T {
	if given != nil {
		return *given
	}
	return fallback
}

// FirstPort returns the first port of a new cluster, where 0 is any.
func (o *Options) FirstPort() int {
	if o.Dir == "" {
		return valueOr(o.Port, 0)
	}
	return valueOr(o.Port, defaultPort)
}
