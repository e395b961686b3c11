package fleet

import (
	"cmp"
	"context"
	"crypto/tls"
	"fmt"
	"net"
	"net/url"
	"slices"
	"strings"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox/internal/certs"
	"github.com/shardlab/shardlab/sandbox/internal/status"
	"github.com/shardlab/shardlab/sandbox/internal/together"
	"github.com/shardlab/shardlab/sandbox/internal/words"
)

// Addrs returns the host:port at which clients reach every node.
func (f *Fleet) Addrs() (addrs []string) {
	for _, m := range f.all() {
		addrs = append(addrs, f.clientAddr(m.port).String())
	}
	return addrs
}

// Addr returns the host:port at which this machine reaches a node.
func (f *Fleet) Addr(port int) string { return words.Addr(f.Network.Loopback().String(), port) }

// Access returns what a client needs to use the nodes.
func (f *Fleet) Access() status.Access {
	members, login := f.all(), f.Settings.Login
	first := members[max(slices.IndexFunc(members, func(m *member) bool { return m.process.Load().state() == status.Running }), 0)]
	access := status.Access{Addrs: f.Addrs(), User: login.User, Password: login.Password}
	if access.User == "" {
		access.Password = first.password()
	}
	if f.endpoint != 0 {
		access.Endpoint = f.clientAddr(f.endpoint).String()
	}
	location := url.URL{Scheme: "redis", Host: cmp.Or(access.Endpoint, f.clientAddr(first.port).String())}
	if access.User != "" || access.Password != "" {
		location.User = url.UserPassword(cmp.Or(access.User, "default"), access.Password)
	}
	if f.Settings.TLS {
		location.Scheme = "rediss"
	}
	if f.Settings.TLS && f.Home != nil {
		access.CAFile = f.Home.Path(certs.CAFile)
	}
	access.URL = location.String()
	return access
}

// DialAsClient connects as an application would, so that faults apply, and past any ACL.
func (f *Fleet) DialAsClient(ctx context.Context, addr, name string) (*node.Client, error) {
	hello := []string{"HELLO", "2", "SETNAME", name}
	if port, ours := f.portAt(addr); ours {
		// An announced host need not lead to this machine from here.
		addr, hello = f.Addr(port), append(hello, "AUTH", node.AdminUser, f.AdminKey)
	} else if access := f.Access(); access.Password != "" {
		hello = append(hello, "AUTH", cmp.Or(access.User, "default"), access.Password)
	}
	dial := new(net.Dialer).DialContext
	if f.ClientTLS != nil {
		dial = (&tls.Dialer{Config: f.ClientTLS}).DialContext
	}
	conn, err := dial(ctx, "tcp", addr)
	if err != nil {
		return nil, err
	}
	client := node.NewClient(conn)
	if _, err := client.Do(ctx, hello...); err != nil {
		client.Close()
		return nil, err
	}
	return client, nil
}

// portAt returns the node that an address leads to, whether that is announced or real.
func (f *Fleet) portAt(addr string) (port int, ours bool) {
	host, port := words.SplitAddr(addr)
	for _, m := range f.all() {
		if f.clientAddr(m.port) == (address{host, port}) {
			return m.port, true
		}
	}
	return port, f.member(port) != nil && host == f.Network.Loopback().String()
}

// checkLogin returns an error if a node would refuse the login that clients are told to use.
func (f *Fleet) checkLogin(ctx context.Context) error {
	login := f.Settings.Login
	if login.User == "" {
		return nil
	}
	return together.Each(f.Ports(), func(port int) error {
		client, err := f.Connect(port)
		if err != nil {
			return err
		}
		defer client.Close()
		switch reply, err := client.Do(ctx, "AUTH", login.User, login.Password); {
		case reply.Err() == nil:
			return err
		case strings.HasPrefix(reply.Text, "WRONGPASS"):
			return fmt.Errorf("%d refuses the login of %q: no such user is on, or that is not its password; "+
				"give a user of the configuration file, with its password", port, login.User)
		}
		return nil // AUTH has been renamed.
	})
}

// password returns the node's requirepass, which may have been set since it started.
func (m *member) password() string {
	if p := m.process.Load(); p.state() != status.Down {
		return p.node.Password()
	}
	return m.setup.Password()
}
