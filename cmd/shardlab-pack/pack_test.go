package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/base64"
	"encoding/csv"
	"encoding/json"
	"errors"
	"io"
	"io/fs"
	"os"
	"reflect"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/google/go-cmp/cmp"
	"go.yaml.in/yaml/v3"

	"github.com/shardlab/shardlab/cmd/internal/flaginfo"
	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
)

// These tests pack a stand-in for the binary. .ci/packages installs and runs the real ones.

var check = testkit.NoError

func packages(t *testing.T, target target) (wheel, tarball []byte) {
	t.Helper()
	api, err := describe(sandbox.Actions(), []flaginfo.Flag{{Name: "nodes", Type: "int"}})
	check(t, err)
	formats, err := newFormats(os.DirFS("../.."), api, version{npm: "1.2.3", python: "1.2.3"})
	check(t, err)
	var packed [2]bytes.Buffer
	for i, f := range formats {
		check(t, f.write(&packed[i], target, []byte("the binary")))
	}
	return packed[0].Bytes(), packed[1].Bytes()
}

func TestAWheelListsItsFilesAndHasEveryAction(t *testing.T) {
	t.Parallel()
	packed, _ := packages(t, released[0])
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	check(t, err)
	read := func(name string) []byte {
		data, err := fs.ReadFile(archive, name)
		check(t, err)
		return data
	}
	rows, err := csv.NewReader(bytes.NewReader(read("shardlab-1.2.3.dist-info/RECORD"))).ReadAll()
	check(t, err)
	if len(rows) != len(archive.File) {
		t.Errorf("RECORD lists %d of %d files", len(rows), len(archive.File))
	}
	for _, row := range rows[:len(rows)-1] {
		if sum := sha256.Sum256(read(row[0])); row[1] != "sha256="+base64.RawURLEncoding.EncodeToString(sum[:]) {
			t.Errorf("RECORD has the wrong hash: %q", row)
		}
	}
	if info, err := fs.Stat(archive, "shardlab/bin/shardlab"); err != nil || info.Mode() != 0o755 {
		t.Errorf("the binary is %v, %v", info, err)
	}
	methods := string(read("shardlab/_actions.py"))
	for _, action := range sandbox.Actions() {
		if !strings.Contains(methods, "def "+snakeCase(action.Name)+"(") {
			t.Errorf("%s has no method", action.Name)
		}
	}
}

func TestATarballHasWhatItsManifestNames(t *testing.T) {
	t.Parallel()
	for _, target := range released {
		_, packed := packages(t, target)
		unzipped, err := gzip.NewReader(bytes.NewReader(packed))
		check(t, err)
		files, archive := map[string][]byte{}, tar.NewReader(unzipped)
		for header, err := archive.Next(); !errors.Is(err, io.EOF); header, err = archive.Next() {
			check(t, err)
			files[header.Name], err = io.ReadAll(archive)
			check(t, err)
		}
		var m manifest
		check(t, json.Unmarshal(files["package/package.json"], &m))
		for _, name := range []string{m.Main, m.Types, m.Bin["shardlab"], "LICENSE"} {
			if len(files["package/"+name]) == 0 {
				t.Errorf("the tarball for %s lacks %q", target, name)
			}
		}
		if strings.HasSuffix(m.Bin["shardlab"], ".exe") != (m.OS[0] == "win32") {
			t.Errorf("the command on %s is %s", m.OS, m.Bin["shardlab"])
		}
	}
}

func TestMissingSourcesAreNamed(t *testing.T) {
	t.Parallel()
	if _, err := newFormats(fstest.MapFS{}, api{}, version{}); err == nil || !strings.Contains(err.Error(), "sandbox/python") {
		t.Errorf("got %v", err)
	}
}

func TestTheTargetsAreThoseReleased(t *testing.T) {
	t.Parallel()
	text, err := os.ReadFile("../../.goreleaser.yaml")
	check(t, err)
	var config struct {
		Builds []struct{ Goos, Goarch []string }
	}
	check(t, yaml.Unmarshal(text, &config))
	var want, got []string
	for _, system := range config.Builds[0].Goos {
		for _, arch := range config.Builds[0].Goarch {
			want = append(want, system+"/"+arch)
		}
	}
	for _, target := range released {
		got = append(got, target.String())
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if _, err := chooseTargets(false, platform{"plan9", "386"}); err == nil {
		t.Error("plan9/386 has a target")
	}
}

func TestVersions(t *testing.T) {
	t.Parallel()
	for stamped, want := range map[string]version{
		"v1.2.3":        {"1.2.3", "1.2.3"},
		"v1.2.3+dirty":  {"1.2.3", "1.2.3"},
		"v1.2.3-rc.1":   {"1.2.3-rc.1", "1.2.3rc1"},
		"v1.2.3-beta.2": {"1.2.3-beta.2", "1.2.3b2"},
		"(devel)":       {"0.0.0-devel", "0.0.0.dev0"},
		"v1.2.3-odd":    {},

		"v0.0.0-20260102030405-0123456789ab":         {"0.0.0-20260102030405-0123456789ab", "0.0.0.dev20260102030405"},
		"v1.2.4-0.20260102030405-0123456789ab+dirty": {"1.2.4-0.20260102030405-0123456789ab", "1.2.4.dev20260102030405"},
	} {
		if got, err := parseVersion(stamped); got != want || (err != nil) != (want == version{}) {
			t.Errorf("%s gives %v, %v; want %v", stamped, got, err, want)
		}
	}
}

func TestRecordsFollowTheJSON(t *testing.T) {
	t.Parallel()
	type Tree struct {
		At     time.Time `json:"at"`
		Parent *int      `json:"parent"`
		Below  []Tree    `json:"below,omitempty"`
		Secret string    `json:"-"`
	}
	got, err := recordTypes(reflect.TypeFor[Tree]())
	check(t, err)
	want := []recordType{{Name: "Tree", Fields: []field{
		{Name: "at", Type: typeName{"str", "string"}},
		{Name: "parent", Type: typeName{"int | None", "number | null"}},
		{Name: "below", Type: typeName{"list[Tree]", "Tree[]"}, Optional: true},
	}}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if _, err := recordTypes(reflect.TypeFor[struct{ Raw json.RawMessage }]()); err == nil {
		t.Error("a type that writes its own JSON was described")
	}
}

func TestAFlagThatIsOnByDefaultIsRefused(t *testing.T) {
	t.Parallel()
	if _, err := optionsOf([]flaginfo.Flag{{Name: "sync", Type: "bool", Default: "true"}}); err == nil {
		t.Error("it was taken, and false could not turn it off")
	}
}
