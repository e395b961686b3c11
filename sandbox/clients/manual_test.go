package clients_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestTheTestingPagesFailoverTestPasses(t *testing.T) {
	t.Parallel()
	page, err := os.ReadFile("../../docs/testing.md")
	noError(t, err)
	_, rest, _ := strings.Cut(strings.ReplaceAll(string(page), "\r\n", "\n"), "```go\n")
	code, _, _ := strings.Cut(rest, "```")
	if lines := strings.Count(code, "\n"); lines >= 20 {
		t.Errorf("it has %d lines, want under 20", lines)
	}
	path := filepath.Join(t.TempDir(), "failover_test.go")
	noError(t, os.WriteFile(path, []byte(code), 0o600))
	// From here, its imports lead to this module's requirements.
	out, err := exec.CommandContext(t.Context(), "go", "test", "-v", "-count=1", "-vet=off", path).CombinedOutput()
	if err != nil || !strings.Contains(string(out), "--- PASS: TestFailover") {
		t.Errorf("got %v:\n%s", err, out)
	}
}
