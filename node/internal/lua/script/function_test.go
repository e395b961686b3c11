package script

import (
	"fmt"
	"testing"

	"github.com/shardlab/shardlab/node/internal/data/rdb"
	"github.com/shardlab/shardlab/node/internal/system/config"
)

const counters = `#!lua name=counters
local calls = 0
redis.register_function{function_name = 'Count', description = 'counts', flags = {'no-writes', 'allow-stale'},
	callback = function(keys, args) calls = calls + 1 return {calls, keys, args} end}`

// LibraryOf returns a library whose one function returns the name of the library.
func LibraryOf(name, function string) string {
	return "#!lua name=" + name + "\nredis.register_function('" + function + "', function() return '" + name + "' end)"
}

func TestFunctionsAgreeWithARealServer(t *testing.T) {
	p := startPair(t)
	dump := string(rdb.DumpFunctions([]string{LibraryOf("other", "f")}, &config.Config{}))
	for _, args := range [][]string{
		{"FUNCTION", "LOAD", counters},
		{"FUNCTION", "LOAD", counters},
		{"FCALL", "count", "1", "k", "a"},
		{"FCALL_RO", "COUNT", "0"},
		{"FCALL", "count", "x"},
		{"FCALL", "count", "1"},
		{"FCALL", "missing", "0"},
		{"FUNCTION", "LIST", "WITHCODE"},
		{"FUNCTION", "LIST", "LIBRARYNAME", "COUNT*"},
		{"FUNCTION", "LIST", "LIBRARYNAME", "x"},
		{"FUNCTION", "LIST", "LIBRARYNAME"},
		{"FUNCTION", "LIST", "WITHCODE", "WITHCODE"},
		{"FUNCTION", "LOAD", LibraryOf("clash", "Count")},
		{"FUNCTION", "LOAD", "NOW", counters},
		{"FUNCTION", "LOAD", "return 1"},
		{"FUNCTION", "LOAD", "#!lua name=x"},
		{"FUNCTION", "LOAD", "#!lua\n"},
		{"FUNCTION", "LOAD", "#!js name=x\n"},
		{"FUNCTION", "LOAD", "#!lua name=a-b\n"},
		{"FUNCTION", "LOAD", "#!lua name=x name=y\n"},
		{"FUNCTION", "LOAD", "#!lua name=x\n"},
		{"FUNCTION", "LOAD", "#!lua name=x\nredis.call('PING')"},
		{"FUNCTION", "LOAD", "#!lua name=x\nlocal floor = math.floor"},
		{"FUNCTION", "LOAD", "#!lua name=x\ny = 1"},
		{"FUNCTION", "LOAD", "REPLACE", "#!lua name=counters\nlocal t return t.x"},
		{"FCALL", "count", "0"},
		{"FUNCTION", "RESTORE", dump},
		{"FUNCTION", "RESTORE", dump},
		{"FUNCTION", "RESTORE", dump, "MERGE"},
		{"FUNCTION", "RESTORE", dump[1:]},
		{"FUNCTION", "RESTORE", dump, "REPLACE"},
		{"FCALL_RO", "f", "0"},
		{"FUNCTION", "STATS"},
		{"FUNCTION", "RESTORE", dump, "FLUSH"},
		{"FUNCTION", "LIST"},
		{"FUNCTION", "DELETE", "counters"},
		{"FUNCTION", "DELETE", "other"},
		{"FCALL", "f", "0"},
		{"FUNCTION", "LOAD", "#!lua name=x\nredis.register_function('fail', function()\nerror('why') end)"},
		{"FCALL", "fail", "0"},
		{"FUNCTION", "FLUSH", "SOON"},
		{"FUNCTION", "FLUSH"},
		{"FUNCTION", "STATS"},
		{"FUNCTION", "KILL"},
	} {
		p.compare(fmt.Sprintf("%q", args), args...)
	}
}

func TestALibraryThatNeverLoadsIsStopped(t *testing.T) {
	t.Parallel()
	start(t).want("-ERR Error registering functions: ERR FUNCTION LOAD timeout", "FUNCTION", "LOAD", "#!lua name=x\nwhile true do end")
}

func TestAFailedRestoreChangesNothing(t *testing.T) {
	s := start(t)
	s.want(`"a"`, "FUNCTION", "LOAD", LibraryOf("a", "f"))
	s.WantEffects("FUNCTION LOAD " + LibraryOf("a", "f"))
	s.want("-ERR Function g already exists", "FUNCTION", "RESTORE", string(rdb.DumpFunctions([]string{LibraryOf("a", "g"), LibraryOf("b", "g")}, &config.Config{})), "FLUSH")
	s.want(`"a"`, "FCALL", "f", "0")
	s.want("-ERR Function not found", "FCALL", "g", "0")
	s.WantEffects()
}
