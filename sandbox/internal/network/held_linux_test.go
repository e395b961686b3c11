package network

import (
	"testing"

	"golang.org/x/sys/unix"

	"github.com/shardlab/shardlab/node/host"
)

func TestALinkDoesNotKeepItsPortFromASandbox(t *testing.T) {
	n := newTestNet(t, Config{})
	near, _ := n.link(n.a, n.b, host.Bus)
	// Binding it would show this too, unless another program shared the port.
	var reuse int
	err := near.(*conn).socket.raw.Control(func(fd uintptr) {
		reuse = must(unix.GetsockoptInt(int(fd), unix.SOL_SOCKET, unix.SO_REUSEADDR))
	})
	if err != nil || reuse == 0 {
		t.Errorf("SO_REUSEADDR is %d, %v", reuse, err)
	}
}
