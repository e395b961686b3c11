package sandbox_test

import (
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
	"github.com/shardlab/shardlab/sandbox/sandboxtest"
)

const (
	shopUsers = "user default off\nuser shop on >shop-pw ~* &* +@all -@admin\nuser copier on >copier-pw +psync +replconf +ping\n"
	asCopier  = "masteruser copier\nmasterauth copier-pw\n"
)

func writeFile(t *testing.T, path, text string) {
	t.Helper()
	noError(t, os.MkdirAll(filepath.Dir(path), 0o755))
	noError(t, os.WriteFile(path, []byte(text), 0o600))
}

func textOf(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	noError(t, err)
	return string(text)
}

func directiveOf(t *testing.T, s *sandbox.Sandbox, name, directive string) string {
	t.Helper()
	reply, err := s.Do(bounded(t), name, "CONFIG", "GET", directive)
	noError(t, err)
	return reply.Items[1].Text
}

// whoIsHandedOn logs in with the sandbox's URL, and returns the user that the node sees.
func whoIsHandedOn(t *testing.T, s *sandbox.Sandbox) string {
	t.Helper()
	access, err := s.Access(t.Context())
	noError(t, err)
	location, err := url.Parse(access.URL)
	noError(t, err)
	conn, err := net.Dial("tcp", location.Host)
	noError(t, err)
	client := node.NewClient(conn)
	defer client.Close()
	password, _ := location.User.Password()
	_, err = client.Do(bounded(t), "AUTH", location.User.Username(), password)
	noError(t, err)
	reply, err := client.Do(bounded(t), "ACL", "WHOAMI")
	noError(t, err)
	return reply.Text
}

func TestAUsersLoginIsCheckedRememberedAndHandedOn(t *testing.T) {
	t.Parallel()
	dir := newDir(t)
	s := sandboxtest.Start(t, sandbox.WithDir(dir), sandbox.WithPort(quietPort(t)), sandbox.WithNodes(2), patient,
		sandbox.WithConfig("shop.conf", []byte(shopUsers+asCopier)), sandbox.WithUser("shop"), sandbox.WithPassword("shop-pw"))
	if required, given := directiveOf(t, s, "1", "requirepass"), directiveOf(t, s, "2", "masterauth"); required != "" || given != "copier-pw" {
		t.Errorf("requirepass is %q and masterauth %q", required, given)
	}
	noError(t, s.Stop(t.Context()))
	for user, password := range map[string]string{"shop": "wrong", "nobody": "shop-pw", "default": ""} {
		_, err := sandbox.Start(bounded(t), sandbox.WithDir(dir), sandbox.WithUser(user), sandbox.WithPassword(password))
		wantError(t, err, "refuses the login", user)
	}
	if user := whoIsHandedOn(t, sandboxtest.Start(t, sandbox.WithDir(dir))); user != "shop" {
		t.Errorf("the URL logs in as %q", user)
	}
}

func TestAPasswordLeavesAFilesOwnLoginForReplicas(t *testing.T) {
	t.Parallel()
	for file, want := range map[string]string{
		"user copier on >copier-pw +psync +replconf +ping\n" + asCopier: "copier-pw",
		"user default on >new >old ~* &* +@all\nmasterauth old\n":       "old",
		"requirepass old\nmasterauth old\n":                             "new",
	} {
		s := sandboxtest.Start(t, sandbox.WithNodes(2), patient, sandbox.WithConfig("my.conf", []byte(file)), sandbox.WithPassword("new"))
		if got := directiveOf(t, s, "2", "masterauth"); got != want {
			t.Errorf("masterauth is %q, want %q, with\n%s", got, want, file)
		}
	}
}

func TestAccessHasAPasswordThatWasSetAtRunTime(t *testing.T) {
	t.Parallel()
	s := sandboxtest.Start(t, sandbox.WithNodes(1), sandbox.WithReplicas(0), sandbox.WithPassword("first"), patient)
	send(t, s, "1", "CONFIG", "SET", "requirepass", "second")
	if user := whoIsHandedOn(t, s); user != "default" {
		t.Errorf("the URL logs in as %q", user)
	}
	noError(t, s.Pause(t.Context(), "1"))
	if access, err := s.Access(t.Context()); access.Password != "second" {
		t.Errorf("with the node paused it is %q, %v", access.Password, err)
	}
}

func TestARelativeACLFileIsBesideItsConfigAndOnlyRead(t *testing.T) {
	t.Parallel()
	for name, dir := range map[string]string{"in memory": "", "on disk": newDir(t)} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			beside, out := t.TempDir(), newDir(t)
			original := filepath.Join(beside, "people.acl")
			options := []sandbox.Option{sandbox.WithDir(dir), sandbox.WithPort(0), sandbox.WithNodes(2), patient,
				sandbox.WithConfig(filepath.Join(beside, "shop.conf"), []byte("aclfile people.acl\n"+asCopier))}
			_, err := sandbox.Start(bounded(t), options...)
			wantError(t, err, "people.acl is not in "+beside)

			writeFile(t, original, shopUsers)
			s := sandboxtest.Start(t, options...)
			send(t, s, "2", "ACL", "SETUSER", "saved")
			send(t, s, "2", "ACL", "SAVE")
			noError(t, s.Restart(bounded(t), "2"))
			send(t, s, "2", "ACL", "DRYRUN", "saved", "AUTH", "x")
			if now := textOf(t, original); now != shopUsers {
				t.Errorf("the original is now\n%s", now)
			}
			noError(t, s.Export(bounded(t), out))
			for position, user := range map[string]string{"1": "user shop", "2": "user saved"} {
				folder := filepath.Join(out, nameOf(find(t, s, position)))
				if !strings.Contains(textOf(t, filepath.Join(folder, "valkey.conf")), "aclfile users.acl\n") ||
					!strings.Contains(textOf(t, filepath.Join(folder, "users.acl")), user) {
					t.Errorf("the export of node %s lacks %s", position, user)
				}
			}

			writeFile(t, original, shopUsers+"user edited\n")
			noError(t, os.Chtimes(original, time.Time{}, time.Now().Add(time.Minute)))
			send(t, s, "2", "ACL", "LOAD")
			send(t, s, "2", "ACL", "DRYRUN", "edited", "AUTH", "x")
		})
	}
}
