package node_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/testbed/nodetest"
)

func startValkey91(t *testing.T, directives ...string) *nodetest.Node {
	t.Parallel()
	return nodetest.Start(t, append([]string{"as valkey-9.1"}, directives...)...)
}

func TestInImportModeTheSourceDecidesWhatGoes(t *testing.T) {
	n := startValkey91(t, "maxmemory-policy allkeys-random")
	n.Refuses("client import-source on", "not in import mode")
	n.Run(`
		config set import-mode yes => OK
		set k 1 pxat 1             => OK
		get k                      => nil
		client import-source on    => OK
		incr k                     => 2
		config set maxmemory 1     => OK`)
	n.Refuses("set other 1", "OOM")
	n.Clock.Advance(time.Minute)
	n.Run("dbsize => 1 \n config set maxmemory 0 import-mode no => OK")
	n.Clock.Advance(time.Minute)
	n.Await("dbsize", "0")
}

func TestAnExpiryInThePastCountsAsExpiry(t *testing.T) {
	n := startValkey91(t)
	n.Run(`
		mset a 1 b 2 c 3  => OK
		expire a -1       => 1
		set b 1 pxat 1    => OK
		getex c pxat 1    => "3"
		getex none ex 0   => -ERR invalid expire time in 'getex' command`)
	n.WantInfo("expired_keys:3")
}

func TestCommandLogKeepsLargeRequestsAndReplies(t *testing.T) {
	n := startValkey91(t, "commandlog-request-larger-than 100", "commandlog-reply-larger-than 100", "commandlog-large-reply-max-len 2")
	value := strings.Repeat("v", 100)
	n.Do("set k " + value)
	for range 3 {
		n.Do("get k")
	}
	n.Run(`
		commandlog len large-request => 1
		commandlog len LARGE-REPLY   => 2
		commandlog len huge          => -ERR type should be one of the following: slow, large-request, large-reply`)
	if got := n.Do("commandlog get 1 large-reply"); !strings.HasPrefix(got, `[[2 1000000000 108 ["get" "k"] `) {
		t.Errorf("the latest large reply is %s", got)
	}
	n.Run("commandlog reset large-request => OK \n commandlog get -1 large-request => []")
}

func TestClientsArePickedByFilters(t *testing.T) {
	n := startValkey91(t)
	other := n.Dial()
	other.Run("client setname other => OK \n client capa redirect => OK \n select 3 => OK \n client no-evict on => OK \n client setinfo lib-name x => OK")
	n.Clock.Advance(5 * time.Second)
	id := other.Do("client id")
	n.Clock.Advance(5 * time.Second)
	for _, filter := range []string{
		"name other", "capa r", "db 3", "not-db 0", "flags e", "not-flags N", "lib-name x", "idle 5", "skipme yes", "id 999 " + id,
		"id " + id + " id 999 ip 127.0.0.1", "not-id " + n.Do("client id"), "db 0 db 3 not-type pubsub",
	} {
		if got := n.Do("client list " + filter); strings.Count(got, "laddr") != 1 || !strings.Contains(got, "name=other age=10 idle=5 flags=e capa=r") {
			t.Errorf("%s => %s", filter, got)
		}
	}
	n.Run(`
		client list not-flags eZ => -ERR Unknown flags found in the NOT-FLAGS filter: eZ
		client list capa x       => -ERR Unknown capa found in the provided filter: x
		client list not-db 16    => -ERR NOT-DB number should be between 0 and 15
		client list not-idle 1   => -ERR syntax error
		client kill flags er     => 0
		client kill not-name ""  => 1`)
	nodetest.Start(t).Run("client kill name other => -ERR syntax error \n client kill not-id 1 => -ERR syntax error")
}

func TestInfoTellsOfAPause(t *testing.T) {
	n := startValkey91(t)
	n.WantInfo("paused_reason:none", "paused_actions:none", "paused_timeout_milliseconds:0")
	n.Run("client pause 5000 write => OK")
	n.Clock.Advance(time.Second)
	n.WantInfo("paused_reason:client_pause", "paused_actions:write", "paused_timeout_milliseconds:4000")
}

func TestABackgroundSaveCanBeCancelled(t *testing.T) {
	n := startValkey91(t, "rdb-key-save-delay 100000000")
	n.Run(`
		set k 1       => OK
		bgsave cancel => -ERR Background saving is currently not in progress or scheduled
		bgsave        => Background saving started
		bgsave cancel => Background saving cancelled`)
	n.AwaitInfo("rdb_bgsave_in_progress:0")
	n.WantInfo("rdb_changes_since_last_save:1", "rdb_last_bgsave_status:ok")
	if files := n.Disk.Files(); len(files) > 0 {
		t.Errorf("it left %v", files)
	}
}

func TestTheLogHasOtherLayouts(t *testing.T) {
	n := startValkey91(t, "log-timestamp-format milliseconds")
	for format, want := range map[string]string{
		"logfmt": ` role=primary timestamp="1000000000000" level=warning message="a 'b'"`,
		"json":   `,"role":"primary","timestamp":"1000000000000","level":"warning","message":"a \"b\""}`,
	} {
		n.Run(fmt.Sprintf(`config set log-format %s => OK
			eval 'server.log(3, ARGV[1])' 0 'a "b"' => nil
			ping => PONG`, format))
		if !strings.Contains(n.Log(), want+"\n") {
			t.Errorf("the log lacks %s", want)
		}
	}
}

func TestScriptsLoseTheirEnvironmentsUnlessAllowed(t *testing.T) {
	n := startValkey91(t)
	const script = `eval "return type(setfenv)" 0`
	n.Refuses(script, "nonexistent global variable 'setfenv'")
	n.Refuses("config set lua-enable-insecure-api yes", "protected")
	n = nodetest.Start(t, "as valkey-9.1", "enable-protected-configs yes")
	n.Refuses(script, "setfenv")
	n.Run("config set lua-enable-insecure-api yes => OK \n" + script + ` => "function"`)
}

func TestErrorsAreInValkey91sWords(t *testing.T) {
	n := startValkey91(t)
	n.Run(`
		eval "error('x')" 0                      => -ERR user_script:1: x script: on @user_script:1.
		eval "return redis.pcall('acl', 'x')" 0  => -ERR unknown subcommand 'x'. Try ACL HELP.
		eval "return redis.pcall('multi')" 0     => -ERR This Valkey command is not allowed from script
		eval "#!js\nreturn 1" 0                  => -ERR Could not find scripting engine 'js'
		eval "#!LUA\nreturn 1" 0                 => 1
		script debug no js                       => -ERR No scripting engine found with name 'js' to enable debug
		function load "#!lua name=a\nfor i=1,2 do server.register_function('f', function() end) end" => -ERR Function already exists in the library
		multi                                    => OK
		client reply off                         => -ERR Command 'client|reply' not allowed inside a transaction`)
}

func TestDoublesAreOnlyDecimal(t *testing.T) {
	startValkey91(t).Run(`
		zadd z 0x10 a           => -ERR value is not a valid float
		zcount z " 1" 2         => -ERR min or max is not a float
		zunion 1 z weights 0x1  => -ERR weight value is not a float
		georadius z 0 0 0x1 m   => -ERR need numeric radius
		rpush l ""              => 1
		sort l                  => -ERR One or more scores can't be converted into double
		sort l by none*         => [""]
		incrbyfloat f 0x10      => "16"`)
}

func TestHelloGivesTheZone(t *testing.T) {
	if reply := startValkey91(t, "availability-zone a").Do("hello"); !strings.HasSuffix(reply, `"availability_zone" "a"]`) {
		t.Errorf("got %s", reply)
	}
}

func TestSearchingAPolygon(t *testing.T) {
	const notched = "bypolygon 5 0 0 4 0 4 4 2 1 0 4"
	startValkey91(t).Run(`
		geoadd g 2 0.5 low 2 3 notch 3.9 3 right 5 1 outside => 4
		geosearch g ` + notched + ` asc              => ["low" "right"]
		geosearch g frommember low ` + notched + `   => -ERR syntax error
		geosearch g bypolygon 3 0 0 1 1              => -ERR GEOSEARCH BYPOLYGON must have at least 3 vertices
		geosearch g frommember none byradius 1 m     => -ERR member none does not exist`)
}

func TestAHashSeedGivesNodesOneOrder(t *testing.T) {
	order := func(n *nodetest.Node) string {
		n.Run("sadd s a b c d e f g h i j k l m n o p q r s t => 20")
		return n.Do("sscan s 0 count 100")
	}
	first := order(startValkey91(t, "hash-seed x", "set-max-listpack-entries 0"))
	if second := order(nodetest.Start(t, "as valkey-9.1", "hash-seed x", "set-max-listpack-entries 0")); first != second {
		t.Errorf("the orders are %s and %s", first, second)
	}
}

func TestAWeightThatEndsAtOnceIsNoNumber(t *testing.T) {
	t.Parallel()
	n := nodetest.Start(t, "as valkey-9.1")
	n.Run(`rpush list "\x00\xff"`)
	n.Refuses("sort list store sorted", "can't be converted into double")
}
