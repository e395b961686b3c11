// Package host describes the world that a node is handed: its clocks, its
// network and its disk. It also has the real ones.
package host

import (
	"context"
	"io"
	"io/fs"
	"net"
	"time"
)

// Clock tells the time and runs timers.
type Clock interface {
	// Now never goes back.
	Now() time.Time
	// AfterFunc calls f once d has passed, and never from within AfterFunc.
	AfterFunc(d time.Duration, f func()) Timer
}

// Timer is a call that a Clock has yet to make.
type Timer interface {
	// Stop cancels the call and reports whether it was still to come.
	Stop() bool
}

// Traffic says what a connection is for, so that a network can treat each
// kind differently.
type Traffic uint8

// The kinds of traffic. Replication and Migration are dialled to the port on
// which the other node listens for Clients.
const (
	Clients Traffic = iota
	Bus
	Replication
	Migration
)

// Network gives a node its sockets. Addresses have the form host:port, and
// connections report theirs as *net.TCPAddr.
//
// A network that is short of descriptors can give a client's connection the
// method Surplus() bool. If that reports true, the node refuses the client as it
// does at maxclients.
type Network interface {
	Listen(traffic Traffic, addr string) (net.Listener, error)
	Dial(ctx context.Context, traffic Traffic, addr string) (net.Conn, error)
}

// Disk is the directory that a node keeps its files in. Names are relative to
// it and use slashes. Methods behave, and fail, as those of package os do.
type Disk interface {
	// Path is the directory's name, for messages and CONFIG GET.
	Path() string
	// OpenFile takes the flags of os.OpenFile.
	OpenFile(name string, flag int) (File, error)
	Rename(oldName, newName string) error
	Remove(name string) error
	MkdirAll(name string) error
	// List returns the sorted names in a directory.
	List(dir string) ([]string, error)
	// SyncDir makes the creations and renames in a directory durable.
	SyncDir(dir string) error
}

// File is an open file on a Disk.
type File interface {
	io.ReadWriteCloser
	Stat() (fs.FileInfo, error)
	Sync() error
	Truncate(size int64) error
}
