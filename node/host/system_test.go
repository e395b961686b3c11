package host_test

import (
	"errors"
	"os"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/host"
)

// Only on Windows is a reader in the way.
func TestARenameOutlastsAReader(t *testing.T) {
	dir := host.Dir(t.TempDir())
	reader, err := dir.OpenFile("nodes.conf", os.O_RDONLY|os.O_CREATE)
	next, nextErr := dir.OpenFile("next", os.O_WRONLY|os.O_CREATE)
	if err := errors.Join(err, nextErr); err != nil {
		t.Fatal(err)
	}
	_ = next.Close()
	time.AfterFunc(20*time.Millisecond, func() { _ = reader.Close() })
	if err := dir.Rename("next", "nodes.conf"); err != nil {
		t.Error(err)
	}
}
