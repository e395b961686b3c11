package script

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/handler/clientcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/testbed/realserver"
)

// showing wraps a script so that it returns its results as one string, with the
// keys of tables in order. No conversion to a reply can then hide a difference.
func showing(script string) string {
	return "local function script() " + script + ` end
		local function show(v)
			if type(v) == 'string' then return string.format('%q', v) end
			if type(v) ~= 'table' then return tostring(v) end
			local fields = {}
			for key, value in pairs(v) do fields[#fields + 1] = show(key) .. '=' .. show(value) end
			table.sort(fields)
			return '{' .. table.concat(fields, ',') .. '}'
		end
		return (function(...) return select('#', ...) .. show{...} end)(script())`
}

// cases returns the scripts in a file, one to a line.
func cases(tb testing.TB, name string) (scripts []string) {
	text, err := os.ReadFile(filepath.Join("testdata", "cases", name+".lua"))
	if err != nil {
		tb.Fatal(err)
	}
	for line := range strings.Lines(string(text)) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "--") {
			scripts = append(scripts, line)
		}
	}
	return scripts
}

// pair is a node and a real server, which are sent the same commands.
type pair struct {
	*server
	real *realserver.Server
}

func startPair(t *testing.T) pair {
	t.Parallel()
	return pair{start(t, clientcmd.Register), realserver.Start(t)}
}

func (p pair) compare(label string, args ...string) {
	p.tb.Helper()
	if got, want := p.Send(args...), enginetest.Format(p.real.Do(args...)); got != want {
		p.tb.Errorf("%s\n ours: %.600s\n real: %.600s", label, got, want)
	}
}

func TestLuaAgreesWithARealServer(t *testing.T) {
	p := startPair(t)
	for _, name := range []string{"language", "stdlib", "codecs"} {
		for _, script := range cases(t, name) {
			p.compare(script, "EVAL", showing(script), "0")
		}
	}
}

func TestRepliesAgreeWithARealServer(t *testing.T) {
	p := startPair(t)
	for _, protocol := range []string{"2", "3"} {
		p.Send("HELLO", protocol)
		p.real.Must("HELLO", protocol)
		for _, script := range cases(t, "replies") {
			p.compare("RESP"+protocol+": "+script, "EVAL", script, "1", "key", "arg")
		}
	}
}
