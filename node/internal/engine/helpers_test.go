package engine_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/command/clientcmd"
	"github.com/shardlab/shardlab/node/internal/command/keycmd"
	"github.com/shardlab/shardlab/node/internal/command/listcmd"
	"github.com/shardlab/shardlab/node/internal/command/stringcmd"
	"github.com/shardlab/shardlab/node/internal/enginetest"
)

func start(tb testing.TB) *enginetest.Server {
	return enginetest.New(tb, clientcmd.Register, keycmd.Register, listcmd.Register, stringcmd.Register)
}

func want(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("\n got: %s\nwant: %s", got, want)
	}
}
