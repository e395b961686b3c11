package host

import (
	"io"
	"io/fs"
	"os"
	"path"
	"sync"
	"syscall"
	"time"
)

// blockSize bounds what an append may have to copy.
const blockSize = 64 << 10

// inode is a file's content, apart from its name: an open file survives a
// rename or a removal.
type inode struct {
	dir bool
	// blocks are all full but the last.
	blocks   [][]byte
	size     int64
	modified time.Time
}

func (n *inode) readAt(p []byte, offset int64) (read int) {
	for read < len(p) && offset < n.size {
		copied := copy(p[read:], n.blocks[offset/blockSize][offset%blockSize:])
		read += copied
		offset += int64(copied)
	}
	return read
}

func (n *inode) writeAt(p []byte, offset int64) {
	n.truncate(max(n.size, offset+int64(len(p))))
	for len(p) > 0 {
		copied := copy(n.blocks[offset/blockSize][offset%blockSize:], p)
		p = p[copied:]
		offset += int64(copied)
	}
}

// truncate cuts the content to size, or pads it with zeros.
func (n *inode) truncate(size int64) {
	n.modified = time.Now()
	if size < n.size {
		kept := (size + blockSize - 1) / blockSize
		clear(n.blocks[kept:])
		n.blocks = n.blocks[:kept]
		if rest := size % blockSize; rest > 0 {
			n.blocks[kept-1] = n.blocks[kept-1][:rest]
		}
		n.size = size
	}
	for n.size < size {
		used := n.size % blockSize
		if used == 0 {
			// The first block starts small, as most files stay so.
			n.blocks = append(n.blocks, make([]byte, 0, min(n.size, blockSize)))
		}
		last, added := &n.blocks[len(n.blocks)-1], min(size-n.size, blockSize-used)
		*last = append(*last, make([]byte, added)...)
		n.size += added
	}
}

type memoryFile struct {
	mu     *sync.Mutex
	inode  *inode // nil once closed
	name   string
	flag   int
	offset int64
}

func (f *memoryFile) writable() bool { return f.flag&(os.O_WRONLY|os.O_RDWR) != 0 }

// do runs one operation on the open file.
func (f *memoryFile) do(op string, run func() error) error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.inode == nil {
		return pathError(op, f.name, fs.ErrClosed)
	}
	return pathError(op, f.name, run())
}

func (f *memoryFile) Read(p []byte) (n int, err error) {
	err = f.do("read", func() error {
		switch {
		case f.flag&os.O_WRONLY != 0:
			return syscall.EBADF
		case f.inode.dir:
			return syscall.EISDIR
		}
		n = f.inode.readAt(p, f.offset)
		f.offset += int64(n)
		return nil
	})
	if err == nil && n == 0 && len(p) > 0 {
		return 0, io.EOF
	}
	return n, err
}

func (f *memoryFile) Write(p []byte) (n int, err error) {
	err = f.do("write", func() error {
		if !f.writable() {
			return syscall.EBADF
		}
		if len(p) == 0 {
			return nil
		}
		if f.flag&os.O_APPEND != 0 {
			f.offset = f.inode.size
		}
		f.inode.writeAt(p, f.offset)
		n = len(p)
		f.offset += int64(n)
		return nil
	})
	return n, err
}

func (f *memoryFile) Truncate(size int64) error {
	return f.do("truncate", func() error {
		if !f.writable() || size < 0 {
			return syscall.EINVAL
		}
		f.inode.truncate(size)
		return nil
	})
}

func (f *memoryFile) Stat() (info fs.FileInfo, err error) {
	err = f.do("stat", func() error {
		info = memoryInfo{path.Base(f.name), f.inode.size, f.inode.dir, f.inode.modified}
		return nil
	})
	return info, err
}

func (f *memoryFile) Sync() error {
	return f.do("sync", func() error { return nil })
}

func (f *memoryFile) Close() error {
	return f.do("close", func() error {
		f.inode = nil
		return nil
	})
}

type memoryInfo struct {
	name     string
	size     int64
	dir      bool
	modified time.Time
}

func (i memoryInfo) Name() string       { return i.name }
func (i memoryInfo) Size() int64        { return i.size }
func (i memoryInfo) IsDir() bool        { return i.dir }
func (i memoryInfo) ModTime() time.Time { return i.modified }
func (i memoryInfo) Sys() any           { return nil }

func (i memoryInfo) Mode() fs.FileMode {
	if i.dir {
		return fs.ModeDir | 0o755
	}
	return 0o644
}
