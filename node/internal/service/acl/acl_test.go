package acl_test

import (
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/handler/clientcmd"
	"github.com/shardlab/shardlab/node/internal/handler/configcmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/service/acl"
	"github.com/shardlab/shardlab/node/internal/service/pubsub"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

// start returns an administrator, and a client logged in as a user with the given rules.
func start(t *testing.T, rules string) (admin *enginetest.Server, app *enginetest.Client) {
	admin = enginetest.New(t, clientcmd.Register, configcmd.Register, stringcmd.Register, func(e *engine.Engine) {
		if err := acl.Register(e, pubsub.New(e)); err != nil {
			t.Fatal(err)
		}
	})
	admin.Run("ACL SETUSER app on >pw " + rules)
	app = admin.Connect()
	app.Run("AUTH app pw")
	return admin, app
}

func TestRequirePass(t *testing.T) {
	s, _ := start(t, "")
	s.Run("CONFIG SET requirepass secret\nPING => PONG")
	s.Connect().Run(`
		PING         => -NOAUTH Authentication required.
		AUTH wrong   => -WRONGPASS invalid username-password pair or user is disabled.
		HELLO 2 AUTH default secret
		ACL WHOAMI   => "default"
		RESET
		PING         => -NOAUTH Authentication required.`)
}

func TestTheLastMatchingRuleDecides(t *testing.T) {
	_, app := start(t, "~* +@string -@write +incr +client -client|kill +echo|yes")
	app.Run(`
		GET k             => nil
		INCR k            => 1
		SET k v           => -NOPERM User app has no permissions to run the 'set' command
		CLIENT ID         => 2
		CLIENT KILL ID 1  => -NOPERM User app has no permissions to run the 'client|kill' command
		ECHO yes          => "yes"
		ECHO no           => -NOPERM User app has no permissions to run the 'echo' command`)
}

func TestOneSelectorMustAllowTheWholeCommand(t *testing.T) {
	s, app := start(t, "+@all %R~r* %W~w* &news.* (+mget ~other*)")
	app.Run(`
		GET r            => nil
		SET w v          => OK
		SET w v GET      => -NOPERM No permissions to access a key
		MGET other1      => [nil]
		MGET r other1    => -NOPERM No permissions to access a key
		PUBLISH news.a x => 0
		PSUBSCRIBE news.a* => -NOPERM No permissions to access a channel`)
	s.Run(`ACL DRYRUN app SET r v => "User app has no permissions to access the 'r' key"`)
	if log := s.Do("ACL LOG 1"); !strings.HasPrefix(log, `[["count" 1 "reason" "channel" "context" "toplevel" "object" "news.a*" "username" "app"`) {
		t.Errorf("got %s", log)
	}
}

func TestAnOmittedPatternIsTheEmptyOne(t *testing.T) {
	s, app := start(t, "+@all %r")
	app.Run(`
		GET ""   => nil
		GET k    => -NOPERM No permissions to access a key
		SET "" v => -NOPERM No permissions to access a key`)
	s.Run(`
		ACL SETUSER app %RW => OK
		ACL SETUSER app %   => -ERR Error in ACL SETUSER modifier '%': Syntax error
		ACL SETUSER app %Rk => -ERR Error in ACL SETUSER modifier '%Rk': Syntax error`)
	app.Run(`SET "" v => OK`)
}

func TestABadRuleChangesNothing(t *testing.T) {
	s, app := start(t, "+ping")
	s.Run(`
		ACL SETUSER app -ping +nope  => -ERR Error in ACL SETUSER modifier '+nope': Unknown command or category name in ACL
		ACL SETUSER app (+get        => -ERR Unmatched parenthesis in acl selector starting at '(+get'.
		ACL SETUSER app %~k          => -ERR Error in ACL SETUSER modifier '%~k': Syntax error`)
	app.Run("PING => PONG")
}

func TestLosingRightsTakesEffectOnOpenConnections(t *testing.T) {
	s, app := start(t, "+@all ~* &a")
	app.Run("MULTI\nGET k")
	s.Run("ACL SETUSER app -get")
	if got := app.Do("EXEC"); !strings.HasPrefix(got, "[-NOPERM ACLs rules changed") {
		t.Errorf("got %s", got)
	}
	bystander := s.Connect()
	bystander.Run("AUTH app pw")
	app.Run("SUBSCRIBE a")
	if s.Run("ACL SETUSER app resetchannels"); !app.Closed() || bystander.Closed() {
		t.Errorf("closed: subscriber %v, bystander %v", app.Closed(), bystander.Closed())
	}
	if s.Run("ACL DELUSER app => 1"); !bystander.Closed() {
		t.Error("a deleted user is still connected")
	}
}

func TestUsersSurviveSaveAndLoad(t *testing.T) {
	s, _ := start(t, "%R~a* &c +@read -get (+set ~b)")
	s.Engine.Config.ACLFile = "users.acl"
	const listed = `["user app on sanitize-payload #30c952fab122c3f9759f02a6d95c3758b246b4fee239957b2d4fee46e26170c4 ` +
		`%R~a* resetchannels &c -@all +@read -get (~b resetchannels -@all +set)" "user default on nopass sanitize-payload ~* &* +@all"]`
	s.Run("ACL SAVE\nACL DELUSER app\nACL SETUSER extra\nACL LOAD\nACL LIST => " + listed)

	if err := s.Engine.Process.ReplaceFile("users.acl", []byte("user a\nuser b +nope\n"), false); err != nil {
		t.Fatal(err)
	}
	if got := s.Do("ACL LOAD"); !strings.HasPrefix(got, "-ERR users.acl:2: in the rules of user 'b': Unknown command") {
		t.Errorf("got %s", got)
	}
	s.Run("ACL LIST => " + listed)
}

func TestTheLogKeepsLittleOfAClientsName(t *testing.T) {
	admin, app := start(t, "+client")
	app.Send("CLIENT", "SETNAME", strings.Repeat("x", 1<<20))
	app.Do("GET k")
	if got := admin.Do("ACL LOG"); !strings.Contains(got, "name=xxx") || len(got) > 5<<10 {
		t.Errorf("ACL LOG has %d bytes: %.300s", len(got), got)
	}
}
