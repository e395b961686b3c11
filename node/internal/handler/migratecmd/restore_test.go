package migratecmd_test

import (
	"strings"
	"testing"

	"github.com/shardlab/shardlab/node/internal/handler/keycmd"
	"github.com/shardlab/shardlab/node/internal/handler/migratecmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

func newServer(tb testing.TB) *enginetest.Server {
	return enginetest.New(tb, migratecmd.Register, stringcmd.Register, keycmd.Register)
}

func TestRestore(t *testing.T) {
	s := newServer(t)
	s.Run(`SET k v`)
	payload := s.Do(`DUMP k`)
	raw, _ := resp.SplitArgs(payload)
	s.WantEffects("SET k v")
	s.WantNotified()
	s.Run(strings.ReplaceAll(`
		DUMP none                        => nil
		RESTORE k 0 @                    => -BUSYKEY Target key name already exists.
		RESTORE n -1 @                   => -ERR Invalid TTL value, must be >= 0
		RESTORE n 9223372036854775807 @  => -ERR invalid expire time in 'restore' command
		RESTORE n 0 @ IDLETIME -1        => -ERR Invalid IDLETIME value, must be >= 0
		RESTORE n 0 @ FREQ 256           => -ERR Invalid FREQ value, must be >= 0 and <= 255
		RESTORE n 0 @ FREQ 1 IDLETIME 1  => -ERR syntax error
		RESTORE k 0 rubbish REPLACE      => -ERR DUMP payload version or checksum are wrong
		RESTORE k 0 "\x00\x00\x00\x00\x00\x00\x00\x00\x00\x00" REPLACE => -ERR Bad data format
		GET k                            => "v"
		RESTORE n 500 @                  => OK
		PTTL n                           => 500
		RESTORE-ASKING n 0 @ REPLACE     => OK
		PTTL n                           => -1
		RESTORE n 1 @ REPLACE ABSTTL     => OK
		RESTORE n 1 @ ABSTTL             => OK
		EXISTS n                         => 0`, "@", payload))
	s.WantEffects("RESTORE n 1000000000500 "+raw[0]+" ABSTTL", "RESTORE-ASKING n 0 "+raw[0]+" REPLACE", "UNLINK n")
	s.WantNotified("restore n", "restore n", "del n")
}
