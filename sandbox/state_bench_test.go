package sandbox_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

// These are for profiles. The figures come from cmd/shardlab-bench.

func BenchmarkReset(b *testing.B) {
	for name, dir := range map[string]string{"memory": "", "directory": b.TempDir()} {
		b.Run(name, func(b *testing.B) {
			s := sandboxtest.Start(b, sandbox.WithDir(dir))
			for b.Loop() {
				if err := s.Reset(b.Context()); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkImport(b *testing.B) {
	var script strings.Builder
	for n := range 1_000_000 {
		fmt.Fprintf(&script, "SET key:%d value:%[1]d\n", n)
	}
	path := filepath.Join(b.TempDir(), "keys")
	if err := os.WriteFile(path, []byte(asRESP(script.String())), 0o600); err != nil {
		b.Fatal(err)
	}
	s := sandboxtest.Start(b, sandbox.WithDir(b.TempDir()))
	for b.Loop() {
		if _, err := s.Import(b.Context(), path); err != nil {
			b.Fatal(err)
		}
		if err := s.Reset(b.Context()); err != nil {
			b.Fatal(err)
		}
	}
}
