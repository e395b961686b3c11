package main

import (
	"archive/zip"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
)

const wheelMetadata = `Metadata-Version: 2.1
Name: shardlab
Version: %s
Summary: %s
Home-page: %s
License: MIT
Classifier: Framework :: Pytest
Classifier: Typing :: Typed
Requires-Python: >=3.10
Description-Content-Type: text/markdown

%s`

const wheelEntryPoints = `[console_scripts]
shardlab = shardlab.__main__:main

[pytest11]
shardlab = shardlab.pytest_plugin
`

// wheel is the Python package.
type wheel struct {
	version string
	// common are the files that every platform gets.
	common []file
}

func newWheel(checkout fs.FS, api api, version string) (wheel, error) {
	w, c := wheel{version: version}, contents{checkout: checkout}
	c.copy("shardlab", "sandbox/python/shardlab/*.py", "sandbox/python/shardlab/py.typed")
	c.generate("shardlab", api, "_actions.py", "_options.py", "types.py")
	c.copy(w.info(), "LICENSE", "NOTICE")
	readme, err := fs.ReadFile(checkout, manual)
	c.add(w.info()+"/METADATA", fmt.Appendf(nil, wheelMetadata, version, summary, homepage, readme), err)
	c.add(w.info()+"/entry_points.txt", []byte(wheelEntryPoints), nil)
	w.common = c.files
	return w, c.err
}

func (w wheel) info() string { return "shardlab-" + w.version + ".dist-info" }

func (w wheel) fileName(t target) string {
	return fmt.Sprintf("shardlab-%s-py3-none-%s.whl", w.version, strings.Join(t.wheelTags, "."))
}

func (w wheel) write(out io.Writer, t target, binary []byte) error {
	about := []byte("Wheel-Version: 1.0\nGenerator: shardlab-pack\nRoot-Is-Purelib: false\n")
	for _, tag := range t.wheelTags {
		about = fmt.Appendf(about, "Tag: py3-none-%s\n", tag)
	}
	files := slices.Concat(
		[]file{{name: "shardlab/bin/" + t.program(), data: binary, executable: true}},
		w.common,
		[]file{{name: w.info() + "/WHEEL", data: about}},
	)
	archive := zip.NewWriter(out)
	for _, f := range append(files, record(w.info()+"/RECORD", files)) {
		header := &zip.FileHeader{Name: f.name, Method: zip.Deflate, Modified: packedAt}
		header.SetMode(f.mode())
		entry, err := archive.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := entry.Write(f.data); err != nil {
			return err
		}
	}
	return archive.Close()
}

// record returns the list by which an installer checks the files, and later removes them.
func record(name string, files []file) file {
	var list []byte
	for _, f := range files {
		sum := sha256.Sum256(f.data)
		list = fmt.Appendf(list, "%s,sha256=%s,%d\n", f.name, base64.RawURLEncoding.EncodeToString(sum[:]), len(f.data))
	}
	return file{name: name, data: fmt.Appendf(list, "%s,,\n", name)}
}
