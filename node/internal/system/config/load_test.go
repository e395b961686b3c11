package config

import (
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/testdata/testkit"
)

func load(t *testing.T, text string) Config {
	t.Helper()
	c := Default()
	if _, err := c.Load("valkey.conf", []byte(text)); err != nil {
		t.Fatal(err)
	}
	return c
}

func writeFile(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const plain = "port 7000\n# a comment\nmaxmemory 64mb\nappendonly yes\nrequirepass Sécret\n"
	want := Default()
	want.Port, want.MaxMemory, want.AppendOnly, want.RequirePass = 7000, 64<<20, true, "Sécret"
	saved := testkit.AsPeopleSave(plain)
	maps.Copy(saved, map[string]string{
		"Latin-1 comment":   "# r\xe9glages d'\xe9t\xe9\n" + plain,
		"tabs":              "\t" + strings.ReplaceAll(plain, " ", "\t\t"),
		"trailing comments": strings.ReplaceAll(plain, "\n", " # it's \"so\n"),
		"case and quotes":   "PORT '7000'\nMaxMemory \"64MB\"\nAppendOnly YES\nrequirepass \"S\\xc3\\xa9cret\"",
	})
	for name, text := range saved {
		if got := load(t, text); !reflect.DeepEqual(got, want) {
			t.Errorf("%s: got %+v", name, got)
		}
	}
}

func TestHashIsNotAlwaysAComment(t *testing.T) {
	c := load(t, "requirepass #1 #2\nprimaryauth \"a # b\" #c\nuser u on #abc +get # who\nrename-command get #g # why")
	got := []any{c.RequirePass, c.PrimaryAuth, c.Users, c.RenamedCommands}
	want := []any{"#1", "a # b", [][]string{{"u", "on", "#abc", "+get"}}, []Rename{{"get", "#g"}}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSaveLinesAddUp(t *testing.T) {
	for text, want := range map[string]string{
		"save 900 1\nsave 60 5":          "900 1 60 5",
		"save 900 1\nsave \"\"":          "",
		"save 900 1\nsave ''\nsave 60 5": "60 5",
	} {
		c := load(t, text)
		if got, _ := c.Get("save"); got != want {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestErrorsGiveTheLineAndChangeNothing(t *testing.T) {
	for line, want := range map[string]string{
		"cluster-node-timout 5": `f.conf:2: unknown directive "cluster-node-timout": did you mean cluster-node-timeout?`,
		"zzzzzz 1":              `f.conf:2: unknown directive "zzzzzz": no version that --as offers has it`,
		"port=7000":             "f.conf:2: port takes its value after a space, not after =",
		"port":                  "f.conf:2: port: wrong number of arguments",
		"maxmemory 64 mb":       `f.conf:2: maxmemory: wrong number of arguments (got "64 mb")`,
		"requirepass my secret": "f.conf:2: requirepass: wrong number of arguments",
		`dir "/tmp`:             "f.conf:2: Unbalanced quotes in configuration line",
		"loadmodule x.so":       "f.conf:2: loadmodule: modules are not supported: remove this line",
		"\x00\x01":              "f.conf: not a text file: save it as UTF-8",
	} {
		c := Default()
		if _, err := c.Load("f.conf", []byte("timeout 1\n"+line)); err == nil || err.Error() != want {
			t.Errorf("%q: got %v, want %s", line, err, want)
		}
		if c.Timeout != 0 {
			t.Errorf("%q: the line before it was kept", line)
		}
	}
}

func TestEveryUnknownDirectiveIsNamedAtOnce(t *testing.T) {
	dir := t.TempDir()
	inner := writeFile(t, dir, "inner.conf", "\nyyyyyy 1")
	outer := writeFile(t, dir, "outer.conf", "xxxxxx 1\ninclude inner.conf\nport 1\nzzzzzz 1")
	_, _, err := ParseArgs([]string{outer, "--wwwwww", "1", "--port", "none"}, nil)
	want := []string{
		outer + `:1: unknown directive "xxxxxx"`, inner + `:2: unknown directive "yyyyyy"`, outer + `:4: unknown directive "zzzzzz"`,
		`command line: unknown directive "wwwwww"`, "command line: port: ",
	}
	if err == nil || !slices.EqualFunc(strings.Split(err.Error(), "\n"), want, strings.HasPrefix) {
		t.Errorf("got %v", err)
	}
}

func TestNoticeNamesWhatHasNoEffect(t *testing.T) {
	c := Default()
	notices, err := c.Load("f", []byte("io-threads 4\ntcp-backlog 511\nio-threads 2\nlua-replicate-commands yes\nport 1"))
	want := []string{"these directives are accepted and have no effect: io-threads, lua-replicate-commands"}
	if err != nil || !reflect.DeepEqual(notices, want) {
		t.Errorf("got %q, %v", notices, err)
	}
}

func TestValueInACodePageGetsANotice(t *testing.T) {
	c := Default()
	notices, err := c.Load("f", []byte("port 1 # \xe9\nprimaryauth \"\\xe9\"\nrequirepass caf\xe9"))
	want := []string{"f:3: the value is not UTF-8, and its bytes are taken as they are"}
	if err != nil || !reflect.DeepEqual(notices, want) || c.RequirePass != "caf\xe9" {
		t.Errorf("got %q, %q, %v", c.RequirePass, notices, err)
	}
}

func TestInclude(t *testing.T) {
	dir := t.TempDir()
	writeFile(t, dir, "a.inc", "port 1\ntimeout 1")
	writeFile(t, dir, "b.inc", "port 2\nhz 2")
	c, _, err := ParseArgs([]string{writeFile(t, dir, "main.conf", "include *.inc\ninclude none/*\nhz 3")}, nil)
	if err != nil || c.Port != 2 || c.Timeout != time.Second || c.Hz != 3 {
		t.Errorf("got port %d, timeout %v, hz %d, %v", c.Port, c.Timeout, c.Hz, err)
	}
	for text, want := range map[string]string{"include bad.conf": "includes itself", "\ninclude gone": "bad.conf:2: open gone"} {
		if _, _, err := ParseArgs([]string{writeFile(t, dir, "bad.conf", text)}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestCommandLine(t *testing.T) {
	file := writeFile(t, t.TempDir(), "valkey.conf", "port 1\ntimeout 1\nhz 1")
	args := []string{file, "--port 3", "--save", "--requirepass", "--x", "--replicaof", "h", "4", "--bind", "a b", "-"}
	c, _, err := ParseArgs(args, strings.NewReader("port 2\nhz 2"))
	want := Default()
	want.File, want.Port, want.Timeout, want.Hz, want.Save = file, 3, time.Second, 2, nil
	want.RequirePass, want.ReplicaOf, want.Bind = "--x", Endpoint{"h", 4}, []string{"a", "b"}
	if err != nil || !reflect.DeepEqual(c, want) {
		t.Errorf("got %+v, %v", c, err)
	}
	for _, bad := range [][]string{{"--port"}, {"--"}, {"-p", "1"}, {file, file}, {"--port", "1", "2"}} {
		if _, _, err := ParseArgs(bad, nil); err == nil {
			t.Errorf("%q was accepted", bad)
		}
	}
}

func TestDebiansFileLoads(t *testing.T) {
	const stock = "/etc/redis/redis.conf"
	text, err := os.ReadFile(stock)
	testkit.Need(t, "the file of Debian's redis-server package", err)
	c := Default()
	if _, err := c.Load(stock, text); err != nil || c.Dir != "/var/lib/redis" || !c.Daemonize {
		t.Errorf("got dir %q, daemonize %v, %v", c.Dir, c.Daemonize, err)
	}
}

func TestRewrite(t *testing.T) {
	const old = "# mine\nslave-priority 5\nsave 1 1\nsave 2 2\n\nuser gone on\nhz 20\n"
	c := load(t, old)
	c.ReplicaPriority, c.Hz, c.RequirePass, c.Users = 6, 10, "a b\n", [][]string{{"new", "#ab"}}
	const want = "# mine\nreplica-priority 6\nsave 1 1 2 2\n\nuser new \"#ab\"\nhz 10\n\n" + rewriteMark + "\nrequirepass \"a b\\n\"\n"
	for _, from := range []string{old, want} {
		if got, err := c.Rewrite([]byte(from)); err != nil || string(got) != want {
			t.Errorf("from %q:\n got %q, %v\nwant %q", from, got, err, want)
		}
	}
}

// FuzzLoad checks that whatever loads is written out as a file that means the same.
func FuzzLoad(f *testing.F) {
	for _, d := range Directives() {
		f.Add([]byte(d.Name + " " + quote(d.Default) + " # x\n"))
	}
	f.Add([]byte("\xff\xfep\x00o\x00r\x00t\x00 \x001\x00"))
	f.Add([]byte("user a on #x '>a b'\r\nrename-command get \"\"\nrequirepass \"\\xff\\n\"\nreplicaof h 1"))
	f.Fuzz(func(t *testing.T, text []byte) {
		c := Default()
		// With no includes left to spend, the fuzzer cannot lead it to this machine's files.
		if err := (&loader{config: &c, includes: maxIncludes}).load("fuzz", text); err != nil {
			return
		}
		written, err := c.Rewrite(nil)
		if err != nil {
			t.Fatal(err)
		}
		again := load(t, string(written))
		for _, d := range Directives() {
			if d.Get(&again) != d.Get(&c) && (d.Name != "replicaof" || !c.ClusterEnabled) {
				t.Errorf("%s was %q and came back as %q", d.Name, d.Get(&c), d.Get(&again))
			}
		}
		if !reflect.DeepEqual(again.Users, c.Users) || !reflect.DeepEqual(again.RenamedCommands, c.RenamedCommands) {
			t.Errorf("users or renames changed in %q", written)
		}
	})
}
