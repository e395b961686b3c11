package sandbox

import (
	"context"

	"github.com/shardlab/shardlab/sandbox/internal/export"
	"github.com/shardlab/shardlab/sandbox/internal/saved"
)

// Export writes out/PORT/valkey.conf for each node, with its nodes.conf and its
// data beside it. Once the sandbox has stopped, a Valkey or Redis server that is
// started in that folder on that file becomes that node. The directory must be
// new or empty.
func (s *Sandbox) Export(ctx context.Context, out string) error {
	ctx, leave := s.lab.Verbs.Enter(ctx)
	defer leave()
	return s.lab.Exporter.Export(ctx, nobody, out)
}

// Export is [Sandbox.Export] for the stopped sandbox in a directory.
func Export(dir, out string) error { return export.Stopped(nobody, dir, out) }

// Clean deletes a stopped sandbox's files and no others, and then its
// directory if it made that and nothing is left in it. It succeeds if there is
// nothing to delete, and fails with [ErrRunning] while the sandbox runs.
func Clean(dir string) error { return saved.Clean(dir) }

// CleanLogs is [Clean] for the nodes' logs alone.
func CleanLogs(dir string) error { return saved.CleanLogs(dir) }

// LogFiles returns the path of each node's log, by port, whether the sandbox
// in a directory is running or not.
func LogFiles(dir string) (map[int]string, error) { return saved.LogFiles(dir) }
