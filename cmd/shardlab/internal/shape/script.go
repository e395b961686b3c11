package shape

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/netip"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/cmd/shardlab/internal/configsh"
	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
)

const scriptName = "config.sh"

// scriptOptions returns what config.sh asks for, less the directives that are overridden.
func scriptOptions(notify func(string), overridden func(directive string) bool) ([]sandbox.Option, error) {
	text, err := readAtMost(scriptName, configsh.MaxSize)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	file, err := configsh.Parse(scriptName, text, os.Environ())
	if err != nil {
		return nil, err
	}
	for _, notice := range file.Notices {
		notify(notice)
	}
	s := script{overridden: overridden}
	// ADDITIONAL_OPTIONS sorts first, and must come last to win, as in create-cluster.
	for _, name := range slices.Backward(slices.Sorted(maps.Keys(file.Settings))) {
		setting := file.Settings[name]
		if err := s.add(name, setting.Value); err != nil {
			return nil, fmt.Errorf("%s: %s: %w", setting.Where, name, err)
		}
	}
	return s.options, nil
}

// script gathers the options that config.sh stands for.
type script struct {
	options    []sandbox.Option
	overridden func(directive string) bool
}

func (s *script) add(name, value string) error {
	switch name {
	case configsh.Nodes:
		return s.number(value, sandbox.WithNodes)
	case configsh.Replicas:
		return s.number(value, sandbox.WithReplicas)
	case configsh.Port:
		return s.number(value, func(base int) sandbox.Option { return sandbox.WithPort(base + 1) })
	case configsh.Timeout:
		var timeout milliseconds
		if err := timeout.Set(value); err != nil {
			return fmt.Errorf("%w, got %q", err, value)
		}
		s.options = append(s.options, sandbox.WithNodeTimeout(time.Duration(timeout)))
	case configsh.ClusterHost:
		s.host(value)
	case configsh.ProtectedMode:
		return s.directive("protected-mode", value)
	case configsh.AdditionalOptions:
		return s.serverOptions(value)
	}
	return nil
}

func (s *script) number(value string, option func(int) sandbox.Option) error {
	n, err := strconv.ParseUint(value, 10, 31)
	if err != nil {
		return fmt.Errorf("want a whole number, got %q", value)
	}
	s.options = append(s.options, option(int(n)))
	return nil
}

// host makes the nodes reachable at CLUSTER_HOST. Those of create-cluster
// listen everywhere, which is copied only when the host calls for it.
func (s *script) host(host string) {
	ip, err := netip.ParseAddr(host)
	switch {
	case host == "", strings.EqualFold(host, "localhost"), host == "127.0.0.1":
	case err == nil && (ip.IsLoopback() || ip.IsUnspecified()):
		s.options = append(s.options, sandbox.WithBind(host))
	case ip.Is6():
		s.options = append(s.options, sandbox.WithBind("::"), sandbox.WithAnnounce(host))
	default:
		s.options = append(s.options, sandbox.WithBind("0.0.0.0"), sandbox.WithAnnounce(host))
	}
}

// serverOptions takes valkey-server's "--directive value…".
func (s *script) serverOptions(text string) error {
	options := strings.Split(" "+strings.Join(strings.Fields(text), " "), " --")
	if stray := strings.TrimSpace(options[0]); stray != "" {
		return fmt.Errorf("want options such as --maxmemory 64mb, got %q", stray)
	}
	var saves string
	for _, option := range options[1:] {
		name, value, _ := strings.Cut(option, " ")
		name, value = strings.ToLower(name), unquoted(value)
		if name == "save" { // Each adds to those before it, and an empty one clears them.
			if value != "" {
				value = strings.TrimSpace(saves + " " + value)
			}
			saves = value
		}
		if err := s.directive(name, value); err != nil {
			return err
		}
	}
	return nil
}

func unquoted(value string) string {
	for _, mark := range []string{`"`, `'`} {
		if inner, ok := strings.CutPrefix(value, mark); ok && strings.Index(inner, mark) == len(inner)-1 {
			return strings.TrimSuffix(inner, mark)
		}
	}
	return value
}

func (s *script) directive(name, value string) error {
	trial := node.DefaultConfig()
	if err := trial.Set(name, value); err != nil {
		return err
	}
	if !s.overridden(name) {
		s.options = append(s.options, sandbox.WithDirective(name, value))
	}
	return nil
}
