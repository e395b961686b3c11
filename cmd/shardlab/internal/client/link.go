package client

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
)

const dialLimit = 10 * time.Second

// link is a connection that has logged in.
type link struct {
	*node.Client
	conn     net.Conn
	database int
}

func dial(ctx context.Context, s sandbox.Control, n sandbox.NodeStatus) (*link, error) {
	access, err := s.Access(ctx)
	if err != nil {
		return nil, err
	}
	dialer := &net.Dialer{Timeout: dialLimit}
	connect := dialer.DialContext
	if access.CAFile != "" {
		config, err := tlsConfig(access.CAFile)
		if err != nil {
			return nil, err
		}
		connect = (&tls.Dialer{NetDialer: dialer, Config: config}).DialContext
	}
	conn, err := connect(ctx, "tcp", addressOf(n, access))
	if err != nil && n.State == sandbox.Down {
		return nil, fmt.Errorf("%d is down: wait for its replica to take over, or run revive", n.Port)
	} else if err != nil {
		return nil, fmt.Errorf("cannot reach %d: %w", n.Port, err)
	}
	l := &link{Client: node.NewClient(conn), conn: conn}
	if access.User == "" && access.Password == "" {
		return l, nil
	}
	// A node may have been given another password. Its NOAUTH then says so, and the user can send AUTH.
	if reply, err := l.Do(ctx, "AUTH", cmp.Or(access.User, "default"), access.Password); err != nil && reply.Err() == nil {
		return nil, fmt.Errorf("cannot log in to %d: %w", n.Port, err)
	}
	return l, nil
}

// doIn sends a command, after the SELECT that it needs. If that is refused, so is the command.
func (l *link) doIn(ctx context.Context, database int, args []string) (node.Reply, error) {
	if database != l.database && !strings.EqualFold(args[0], "auth") && !strings.EqualFold(args[0], "select") {
		if reply, err := l.Do(ctx, "SELECT", strconv.Itoa(database)); err != nil {
			return reply, err
		}
		l.database = database
	}
	return l.Do(ctx, args...)
}

// addressOf goes by a node's own address on its machine, where what it announces need
// not lead to it. A sandbox that is reached from elsewhere tells of no directory.
func addressOf(n sandbox.NodeStatus, access sandbox.Access) string {
	if access.Dir == "" {
		return n.Addr
	}
	return cmp.Or(n.RealAddr, n.Addr)
}

func tlsConfig(caFile string) (*tls.Config, error) {
	text, err := os.ReadFile(caFile)
	if err != nil {
		return nil, fmt.Errorf("cannot read the sandbox's CA: %w", err)
	}
	config := &tls.Config{RootCAs: x509.NewCertPool(), MinVersion: tls.VersionTLS12}
	config.RootCAs.AppendCertsFromPEM(text)
	// The nodes' own certificate serves, if tls-auth-clients asks for one.
	dir := filepath.Dir(caFile)
	if own, err := tls.LoadX509KeyPair(filepath.Join(dir, "sandbox-tls.crt"), filepath.Join(dir, "sandbox-tls.key")); err == nil {
		config.Certificates = []tls.Certificate{own}
	}
	return config, nil
}

// closedByNode reports whether an idle connection is of no more use.
func (l *link) closedByNode() bool {
	conn := l.conn
	if secured, ok := conn.(*tls.Conn); ok {
		conn = secured.NetConn()
	}
	return !idle(conn.(*net.TCPConn))
}
