// Package configsh reads create-cluster's config.sh. The file is parsed as
// shell and never executed: only assignments count, with the expansions and
// arithmetic that need no program.
package configsh

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"mvdan.cc/sh/v3/syntax"

	"github.com/shardlab/shardlab/node/input"
)

// The variables that create-cluster reads.
const (
	Nodes             = "NODES"
	Replicas          = "REPLICAS"
	Port              = "PORT"
	Timeout           = "TIMEOUT"
	ClusterHost       = "CLUSTER_HOST"
	ProtectedMode     = "PROTECTED_MODE"
	AdditionalOptions = "ADDITIONAL_OPTIONS"
)

// defaults are what the variables hold when create-cluster reads the file.
var defaults = map[string]string{
	Nodes: "6", Replicas: "1", Port: "30000", Timeout: "2000",
	ClusterHost: "127.0.0.1", ProtectedMode: "yes", AdditionalOptions: "",
}

// MaxSize is the size of the largest file that is read. It also bounds how
// deeply the shell in it can nest.
const MaxSize = 256 << 10

// Setting is the value that a file leaves in a variable.
type Setting struct {
	Value string
	// Where is the file and line of the last assignment.
	Where string
}

// File is what a config.sh says.
type File struct {
	// Settings has those of create-cluster's variables that the file assigns.
	Settings map[string]Setting
	// Notices tell of what was passed over.
	Notices []string
}

// Parse reads the text of a config.sh. The environment, as NAME=value pairs,
// supplies the variables that it uses and does not set.
func Parse(name string, data []byte, environ []string) (File, error) {
	text, err := decode(data)
	if err != nil {
		return File{}, fmt.Errorf("%s: %w", name, err)
	}
	tree, err := syntax.NewParser().Parse(strings.NewReader(text), name)
	if err != nil {
		return File{}, err
	}
	sh := newShell(name, environ)
	for _, stmt := range tree.Stmts {
		if err := sh.statement(stmt); err != nil {
			return File{}, err
		}
	}
	return sh.result()
}

// decode returns a file's text, whichever way an editor saved it.
func decode(data []byte) (string, error) {
	if len(data) > MaxSize {
		return "", fmt.Errorf("over %d kB, which is too large for a file of settings", MaxSize>>10)
	}
	decoded, err := input.Decode(data)
	return strings.ToValidUTF8(strings.ReplaceAll(decoded, "\uFEFF", ""), "\uFFFD"), err
}

// result picks create-cluster's variables out of all that were assigned.
func (sh *shell) result() (File, error) {
	file := File{Settings: map[string]Setting{}, Notices: sh.notices}
	for _, name := range slices.Sorted(maps.Keys(sh.assigned)) {
		v, upper := sh.assigned[name], strings.ToUpper(name)
		_, known := defaults[upper]
		_, shadowed := sh.assigned[upper]
		switch {
		case !known:
			if meant := nearest(upper); meant != "" && !sh.used[name] {
				file.Notices = append(file.Notices, fmt.Sprintf("%s: %s is not a setting; did you mean %s?", v.where, name, meant))
			}
		case name != upper && (shadowed || sh.used[name]):
		case v.err != nil:
			return File{}, fmt.Errorf("%s: %s: %w", v.where, name, v.err)
		case strings.ContainsRune(v.value, '\uFFFD'):
			return File{}, fmt.Errorf("%s: the value of %s is not UTF-8: save the file as UTF-8", v.where, name)
		default:
			file.Settings[upper] = Setting{Value: strings.TrimSpace(v.value), Where: v.where}
		}
	}
	return file, nil
}

func nearest(name string) string {
	for _, known := range slices.Sorted(maps.Keys(defaults)) {
		if len(name) < 2*len(known) && levenshtein.ComputeDistance(name, known) <= 1+len(known)/7 {
			return known
		}
	}
	return ""
}
