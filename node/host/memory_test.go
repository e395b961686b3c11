package host_test

import (
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"runtime"
	"testing"

	"github.com/shardlab/shardlab/node/host"
)

// diskUser does seeded random things to a disk and describes each outcome.
type diskUser struct {
	disk   host.Disk
	random *rand.Rand
	open   []host.File
}

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func outcome(err error) string {
	for _, known := range []error{nil, io.EOF, fs.ErrNotExist, fs.ErrExist, fs.ErrPermission, fs.ErrClosed} {
		if errors.Is(err, known) {
			return fmt.Sprint(known)
		}
	}
	return "failed"
}

func (u *diskUser) step() string {
	name := pick(u.random, "a", "b", "dir/c", "dir/../a", "../out")
	size := pick(u.random, 0, 1, 100, 64<<10, 70_000, 200_000)
	switch op := u.random.IntN(16); {
	case op < 3 || len(u.open) == 0:
		flag := pick(u.random, os.O_RDONLY, os.O_RDWR, os.O_RDWR|os.O_CREATE, os.O_WRONLY|os.O_CREATE|os.O_APPEND,
			os.O_WRONLY|os.O_CREATE|os.O_TRUNC, os.O_WRONLY|os.O_CREATE|os.O_EXCL)
		file, err := u.disk.OpenFile(name, flag)
		if err == nil {
			u.open = append(u.open, file)
		}
		return fmt.Sprint("open ", name, flag, outcome(err))
	case op == 3:
		return "rename " + outcome(u.disk.Rename(name, pick(u.random, "a", "b", "dir/c")))
	case op == 4:
		return "remove " + outcome(u.disk.Remove(pick(u.random, name, "dir")))
	case op == 5:
		return "mkdir " + outcome(u.disk.MkdirAll(pick(u.random, "dir", "dir/sub/sub")))
	case op == 6:
		names, err := u.disk.List(pick(u.random, ".", "dir", name))
		return fmt.Sprint("list ", names, outcome(err))
	}
	return u.useFile(pick(u.random, u.open...), size)
}

func (u *diskUser) useFile(file host.File, size int) string {
	data := make([]byte, size)
	switch op := u.random.IntN(10); {
	case op < 4:
		_, _ = rand.NewChaCha8([32]byte{byte(u.random.Int())}).Read(data)
		n, err := file.Write(data)
		return fmt.Sprint("write ", n, err == nil || size == 0)
	case op < 7:
		n, err := io.ReadFull(file, data)
		return fmt.Sprint("read ", n, crc32.ChecksumIEEE(data), outcome(err))
	case op == 7:
		return "truncate " + outcome(file.Truncate(int64(size)))
	case op == 8:
		info, err := file.Stat()
		if err != nil {
			return "stat " + outcome(err)
		}
		return fmt.Sprint("stat ", info.Size())
	}
	return "close " + outcome(file.Close())
}

func TestMemoryBehavesAsARealDirectory(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows cannot rename or remove an open file")
	}
	for seed := range uint64(20) {
		memory := &diskUser{disk: host.Memory(), random: rand.New(rand.NewPCG(seed, 0))}
		system := &diskUser{disk: host.Dir(t.TempDir()), random: rand.New(rand.NewPCG(seed, 0))}
		for step := range 200 {
			if got, want := memory.step(), system.step(); got != want {
				t.Fatalf("seed %d, step %d: got %q, a real directory gives %q", seed, step, got, want)
			}
		}
		for _, file := range system.open {
			file.Close()
		}
	}
}

func TestMemoryAppendsWithoutCopyingTheFile(t *testing.T) {
	file, err := host.Memory().OpenFile("log", os.O_WRONLY|os.O_CREATE|os.O_APPEND)
	if err != nil {
		t.Fatal(err)
	}
	const size = 8 << 20
	line := make([]byte, 128)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for range size / len(line) {
		if _, err := file.Write(line); err != nil {
			t.Fatal(err)
		}
	}
	runtime.ReadMemStats(&after)
	// The race detector doubles it, as it allocates the padding too.
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > size*5/2 {
		t.Errorf("writing %d bytes allocated %d", size, allocated)
	}
}
