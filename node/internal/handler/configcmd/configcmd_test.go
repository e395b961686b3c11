package configcmd

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/host"
	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/system/config"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

const failedOn = "-ERR CONFIG SET failed (possibly related to argument "

func TestGet(t *testing.T) {
	enginetest.New(t, Register).Run(`
		CONFIG GET MaxMemory maxmemory => ["MaxMemory" "0"]
		CONFIG GET *-READ-ONLY slave-read-only => ["replica-read-only" "yes" "slave-read-only" "yes"]
		CONFIG GET key-load-dela? => []
		CONFIG GET key-load-delay => ["key-load-delay" "0"]
		CONFIG GET nothing => []`)
}

func TestSetIsAllOrNothing(t *testing.T) {
	enginetest.New(t, Register).Run(`
		CONFIG SET timeout 5 maxmemory 1mb => OK
		CONFIG SET timeout 6 lua-time-limit x => ` + failedOn + `'lua-time-limit') - argument couldn't be parsed into an integer
		CONFIG SET timeout 6 nothing 1 => -ERR Unknown option or number of arguments for CONFIG SET - 'nothing'
		CONFIG SET timeout 6 databases 1 => ` + failedOn + `'databases') - can't set immutable config
		CONFIG SET timeout 6 dbfilename x => ` + failedOn + `'dbfilename') - can't set protected config
		CONFIG SET replica-priority 1 slave-priority 2 => ` + failedOn + `'slave-priority') - duplicate parameter
		CONFIG SET timeout 6 hz => -ERR syntax error
		CONFIG GET timeout maxmemory => ["timeout" "5" "maxmemory" "1048576"]`)
}

func TestPartsAreTakenBackFromAFailedSet(t *testing.T) {
	s := enginetest.New(t, Register)
	var seen [][2]int
	s.Engine.OnConfigChange(func(before *config.Config) error {
		seen = append(seen, [2]int{before.Hz, s.Engine.Config.Hz})
		return nil
	})
	s.Engine.OnConfigChange(func(*config.Config) error {
		if s.Engine.Config.AppendOnly {
			return errors.New("no room")
		}
		return nil
	})
	s.Run(`
		CONFIG SET hz 20 appendonly yes => ` + failedOn + `'appendonly') - no room
		CONFIG GET hz appendonly => ["hz" "10" "appendonly" "no"]`)
	if want := [][2]int{{10, 20}, {20, 10}}; !slices.Equal(seen, want) {
		t.Errorf("the first part saw %v, want %v", seen, want)
	}
}

func TestClientCannotSteerWrites(t *testing.T) {
	s, dir := enginetest.New(t, Register), t.TempDir()
	s.Engine.Config.EnableProtectedConfigs, s.Engine.Process.Disk = config.PermitLocal, host.Dir(dir)
	if err := os.WriteFile(filepath.Join(dir, "nodes.conf"), nil, 0o600); err != nil {
		t.Fatal(err)
	}
	s.Run(`
		CONFIG SET dir .. => ` + failedOn + `'dir') - a node cannot leave the directory that it was started in
		CONFIG SET dir '` + dir + `' => OK
		CONFIG SET dbfilename ../x => ` + failedOn + `'dbfilename') - dbfilename can't be a path, just a filename
		CONFIG SET dbfilename nodes.conf => ` + failedOn + `'dbfilename') - a snapshot would overwrite that file, whose name does not end in .rdb
		CONFIG SET dbfilename backup.rdb => OK
		CONFIG SET logfile x => ` + failedOn + `'logfile') - can't set immutable config`)
}

func TestPasswordsAreRedacted(t *testing.T) {
	s := enginetest.New(t, Register)
	var shown string
	s.Engine.Hooks.AfterCommand.Add(func(c *engine.Call) { shown = strings.Join(c.ShownArgs(), " ") })
	s.Do("CONFIG SET nothing 1 masterauth secret")
	if want := "CONFIG SET nothing 1 masterauth (redacted)"; shown != want {
		t.Errorf("got %q, want %q", shown, want)
	}
}

func TestRewrite(t *testing.T) {
	s := enginetest.New(t, Register)
	s.Run(`CONFIG REWRITE => -ERR The server is running without a config file`)

	file := filepath.Join(t.TempDir(), "valkey.conf")
	if err := os.WriteFile(file, []byte("# mine\nhz 10\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	s.Engine.Config.File = file
	s.Run(`
		CONFIG SET hz 20 requirepass "a b" => OK
		CONFIG REWRITE => OK`)
	text, _ := os.ReadFile(file)
	reloaded, _, err := config.ParseArgs([]string{file}, nil)
	if err != nil || reloaded.RequirePass != "a b" || !strings.HasPrefix(string(text), "# mine\nhz 20\n") {
		t.Errorf("got %q, %v", text, err)
	}
}
