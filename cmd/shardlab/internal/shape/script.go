package shape

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"net/netip"
	"os"
	"regexp"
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

func (s *script) serverOptions(text string) error {
	options, err := splitOptions(text)
	for _, o := range options {
		if err := s.directive(o.name, o.value); err != nil {
			return err
		}
	}
	return err
}

type serverOption struct{ name, value string }

// optionWord matches a word in quotes, or else up to a space. The shell does no
// more than split a variable, so any other character stands for itself.
var optionWord = regexp.MustCompile(`"[^"]*"(\s|$)|'[^']*'(\s|$)|\S+`)

// splitOptions reads valkey-server's "--directive value…".
func splitOptions(text string) ([]serverOption, error) {
	var options []serverOption
	for _, word := range optionWord.FindAllString(text, -1) {
		if name, ok := strings.CutPrefix(word, "--"); ok {
			options = append(options, serverOption{name: strings.ToLower(name)})
			continue
		}
		if len(options) == 0 {
			return nil, fmt.Errorf("want options such as --maxmemory 64mb, got %q", text)
		}
		last := &options[len(options)-1]
		if last.value != "" {
			last.value += " "
		}
		last.value += unquoted(strings.TrimSpace(word))
	}
	// Each --save adds to those before it, and an empty one clears them.
	var saves string
	for i, o := range options {
		if o.name == "save" {
			if o.value != "" {
				options[i].value = strings.TrimSpace(saves + " " + o.value)
			}
			saves = options[i].value
		}
	}
	return options, nil
}

func unquoted(word string) string {
	if last := len(word) - 1; last > 0 && word[0] == word[last] && (word[0] == '"' || word[0] == '\'') {
		return word[1:last]
	}
	return word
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
