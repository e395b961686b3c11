package sandbox_test

import (
	"io"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

func TestHTTP(t *testing.T) {
	t.Parallel()
	dir := newDir(t)
	s := sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithAPI(), patient)
	access, err := s.Access(t.Context())
	noError(t, err)
	transport := new(http.Transport)
	defer transport.CloseIdleConnections()

	const kill = `{"args": ["kill", "1"]}`
	for _, test := range []struct {
		route, body, header string
		status              int
		want                string
	}{
		{"POST /v1/actions", kill, "Authorization: ", 401, "SHARDLAB_TOKEN"},
		{"POST /v1/actions", kill, "Authorization: Bearer " + access.Token[1:], 401, "SHARDLAB_TOKEN"},
		{"POST /v1/actions", kill, "Authorization: Basic " + access.Token, 401, "SHARDLAB_TOKEN"},
		{"POST /v1/actions", kill, "Origin: " + access.API, 403, "Origin"},
		{"POST /v1/actions", kill, "Origin: ", 403, "Origin"},
		{"POST /v1/actions", kill, "Host: localhost.example", 403, "Host"},
		{"POST /v1/actions", kill + strings.Repeat(" ", 1<<20), "", 413, "larger than"},
		{"POST /v1/actions", kill + "]", "", 400, "not the JSON"},
		{"POST /v1/actions", `{"args": "kill 1"}`, "", 400, "not the JSON"},
		{"GET /v1/actions", "", "", 405, ""},
		{"GET /v1/stop", "", "", 405, ""},
		{"GET /v1/status", "", "Host: localhost:1", 200, `"ready":true`},
		{"GET /v1/status", "", "", 200, `"state":"running","role":"primary","replica_of":null,"config_epoch":1`},
		{"GET /v1/status", "", "", 200, `"slots":[[0,5460]]`},
		{"GET /v1/status", "", "", 200, `"faults":[]`},
		{"GET /v1/events", "", "", 200, "}\n" + `{"seq":2,`},
		{"GET /v1/events?after=x", "", "", 400, "after must be"},
		{"GET /v1/log?node=9", "", "", 409, "no node is named"},
		{"POST /v1/commands", `{"node": "key:foo", "args": ["INCR", "foo"]}`, "", 200, `{"type":"integer","text":"1","int":1}`},
		{"POST /v1/commands", `{"node": "1"}`, "", 400, "name a command"},
		{"POST /v1/actions", `{"args": ["kil"]}`, "", 400, "did you mean kill?"},
		{"POST /v1/actions", kill, "", 200, `{"output":["` + nameOf(find(t, s, "1")) + ` is down"]}`},
		{"POST /v1/actions", `{"args": ["wait", "--timeout", "1ms"]}`, "", 504, `"error":"timed out after 1ms`},
		{"POST /v1/actions", `{"args": ["revive"]}`, "Accept: application/x-ndjson", 200, "is running\"}\n" + `{"status":200}`},
	} {
		method, path, _ := strings.Cut(test.route, " ")
		request, err := http.NewRequestWithContext(t.Context(), method, access.API+path, strings.NewReader(test.body))
		noError(t, err)
		request.Header.Set("Authorization", "Bearer "+access.Token)
		if name, value, _ := strings.Cut(test.header, ": "); name == "Host" {
			request.Host = value
		} else if name != "" {
			request.Header.Set(name, value)
		}
		response, err := transport.RoundTrip(request)
		noError(t, err)
		body, err := io.ReadAll(response.Body)
		response.Body.Close()
		if err != nil || response.StatusCode != test.status || !strings.Contains(string(body), test.want) {
			t.Errorf("%s with %q: %d %s, %v; want %d with %s", test.route, test.header, response.StatusCode, body, err, test.status, test.want)
		}
	}

	for _, name := range []string{"control.json", "sandbox.json"} {
		info, err := os.Stat(filepath.Join(dir, name))
		noError(t, err)
		if runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
			t.Errorf("%s has mode %v", name, info.Mode())
		}
	}
}
