package main

import (
	"archive/tar"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
)

// tarball is the npm package.
type tarball struct {
	version string
	// common are the files that every platform gets.
	common []file
}

// manifest is package.json.
type manifest struct {
	Name        string            `json:"name"`
	Version     string            `json:"version"`
	Description string            `json:"description"`
	Homepage    string            `json:"homepage"`
	License     string            `json:"license"`
	Type        string            `json:"type"`
	Main        string            `json:"main"`
	Types       string            `json:"types"`
	Bin         map[string]string `json:"bin"`
	OS          []string          `json:"os"`
	CPU         []string          `json:"cpu"`
	Engines     map[string]string `json:"engines"`
}

func newTarball(checkout fs.FS, api api, version string) (tarball, error) {
	c := contents{checkout: checkout}
	c.copy("lib", "sandbox/javascript/lib/*.js")
	c.generate("lib", api, "actions.js")
	c.copy("types", "sandbox/javascript/types/*.d.ts")
	c.generate("types", api, "generated.d.ts")
	c.copy(".", "LICENSE", "NOTICE")
	readme, err := fs.ReadFile(checkout, manual)
	c.add("README.md", readme, err)
	return tarball{version: version, common: c.files}, c.err
}

func (b tarball) fileName(t target) string {
	return fmt.Sprintf("shardlab-%s-%s-%s.tgz", b.version, t.npmOS, t.npmCPU)
}

func (b tarball) write(out io.Writer, t target, binary []byte) error {
	program := "bin/" + t.program()
	about, err := json.MarshalIndent(manifest{
		Name: "shardlab", Version: b.version, Description: summary, Homepage: homepage, License: "MIT",
		// Both import and require can load CommonJS, and so can Jest.
		Type: "commonjs", Main: "lib/index.js", Types: "types/index.d.ts",
		Bin: map[string]string{"shardlab": program},
		OS:  []string{t.npmOS}, CPU: []string{t.npmCPU}, Engines: map[string]string{"node": ">=20.5"},
	}, "", "  ")
	if err != nil {
		return err
	}
	compressed := gzip.NewWriter(out)
	archive := tar.NewWriter(compressed)
	for _, f := range slices.Concat([]file{{name: "package.json", data: about}, {name: program, data: binary, executable: true}}, b.common) {
		header := &tar.Header{Name: "package/" + f.name, Mode: int64(f.mode()), Size: int64(len(f.data)), ModTime: packedAt}
		if err := archive.WriteHeader(header); err != nil {
			return err
		}
		if _, err := archive.Write(f.data); err != nil {
			return err
		}
	}
	return errors.Join(archive.Close(), compressed.Close())
}
