package host

import (
	"context"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/rogpeppe/go-internal/robustio"
)

// SystemClock is the machine's clock.
type SystemClock struct{}

// Now implements Clock.
func (SystemClock) Now() time.Time { return time.Now() }

// AfterFunc implements Clock.
func (SystemClock) AfterFunc(d time.Duration, f func()) Timer { return time.AfterFunc(d, f) }

// TCP is the machine's network.
type TCP struct{}

// Listen implements Network.
func (TCP) Listen(_ Traffic, addr string) (net.Listener, error) {
	// Plain "tcp" would make a wildcard of one family listen on both.
	family := "tcp"
	if name, _, err := net.SplitHostPort(addr); err == nil {
		if ip := net.ParseIP(name); ip.To4() != nil {
			family = "tcp4"
		} else if ip != nil {
			family = "tcp6"
		}
	}
	return net.Listen(family, addr)
}

// Dial implements Network.
func (TCP) Dial(ctx context.Context, _ Traffic, addr string) (net.Conn, error) {
	var dialer net.Dialer
	return dialer.DialContext(ctx, "tcp", addr)
}

// DescriptorLimit returns how many sockets and files the process may have open.
func (TCP) DescriptorLimit() int { return descriptorLimit() }

// Dir is a directory on the machine's disk. It refuses names that lead out of it.
type Dir string

// Path implements Disk.
func (d Dir) Path() string { return string(d) }

// OpenFile implements Disk.
func (d Dir) OpenFile(name string, flag int) (File, error) {
	path, err := d.resolve(name)
	if err != nil {
		return nil, err
	}
	file, err := os.OpenFile(path, flag, 0o644)
	if err != nil {
		return nil, err
	}
	return file, nil
}

// Rename implements Disk. On Windows, where a reader of the file makes it fail,
// it tries again for a while.
func (d Dir) Rename(oldName, newName string) error {
	from, err := d.resolve(oldName)
	if err != nil {
		return err
	}
	to, err := d.resolve(newName)
	if err != nil {
		return err
	}
	return robustio.Rename(from, to)
}

// Remove implements Disk.
func (d Dir) Remove(name string) error {
	path, err := d.resolve(name)
	if err != nil {
		return err
	}
	return os.Remove(path)
}

// MkdirAll implements Disk.
func (d Dir) MkdirAll(name string) error {
	path, err := d.resolve(name)
	if err != nil {
		return err
	}
	return os.MkdirAll(path, 0o755)
}

// List implements Disk.
func (d Dir) List(dir string) ([]string, error) {
	path, err := d.resolve(dir)
	if err != nil {
		return nil, err
	}
	entries, err := os.ReadDir(path)
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names, err
}

// SyncDir implements Disk.
func (d Dir) SyncDir(dir string) error {
	if runtime.GOOS == "windows" {
		return nil // Windows cannot sync a directory.
	}
	file, err := d.OpenFile(dir, os.O_RDONLY)
	if err != nil {
		return err
	}
	defer file.Close()
	return file.Sync()
}

func (d Dir) resolve(name string) (string, error) {
	local := filepath.FromSlash(name)
	if !filepath.IsLocal(local) {
		return "", &os.PathError{Op: "resolve", Path: name, Err: os.ErrPermission}
	}
	return filepath.Join(string(d), local), nil
}
