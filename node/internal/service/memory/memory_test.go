package memory_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/internal/handler/configcmd"
	"github.com/shardlab/shardlab/node/internal/handler/keycmd"
	"github.com/shardlab/shardlab/node/internal/handler/stringcmd"
	"github.com/shardlab/shardlab/node/internal/service/memory"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

func start(t *testing.T) *enginetest.Server {
	return enginetest.New(t, memory.Register, configcmd.Register, keycmd.Register, stringcmd.Register)
}

func TestWithoutEvictionWritesAreRefused(t *testing.T) {
	start(t).Run(`
		SET k v
		CONFIG SET maxmemory 1
		SET k w  => -OOM command not allowed when used memory > 'maxmemory'.
		CONFIG SET maxmemory-policy volatile-lru
		SET k w  => -OOM command not allowed when used memory > 'maxmemory'.
		DEL k    => 1`)
}

func TestALowerLimitEvictsWithoutAnotherRequest(t *testing.T) {
	s := start(t)
	s.Run("SET k v\nCONFIG SET maxmemory 1 maxmemory-policy allkeys-lru")
	s.WantEffects("SET k v")
	s.Clock.Advance(time.Millisecond)
	s.WantEffects("UNLINK k")
}

func TestTheLargestClientIsEvictedUnlessItIsSpared(t *testing.T) {
	for _, limit := range []string{"300kb", "3%"} {
		s := start(t)
		s.Run("CONFIG SET maxmemory 10mb maxmemory-clients " + limit)
		spared, large, small := s.Connect(), s.Connect(), s.Connect()
		spared.Session.NoEvict = true
		for i, c := range []*enginetest.Client{spared, large, small} {
			c.Run("MULTI")
			for range []int{150, 100, 60}[i] {
				c.Send("SET", "k", strings.Repeat("v", 1000))
			}
		}
		if spared.Closed() || !large.Closed() || small.Closed() {
			t.Errorf("at %s, closed are: spared %v, large %v, small %v", limit, spared.Closed(), large.Closed(), small.Closed())
		}
	}
}

func TestEachPolicySparesWhatItShould(t *testing.T) {
	for _, policy := range []string{"allkeys-lru", "allkeys-lfu", "volatile-lru", "volatile-lfu", "volatile-random", "volatile-ttl"} {
		s := start(t)
		s.Run("CONFIG SET maxmemory 1mb maxmemory-samples 10 maxmemory-policy " + policy + "\nSET precious v")
		const written = 300
		for i := range written {
			s.Run(fmt.Sprintf("SETRANGE k%d 10000 x\nEXPIRE k%d 100000\nGET precious", i, i))
			s.Clock.Advance(time.Second)
		}
		s.Run(`GET precious => "v"`)
		if kept, _ := strconv.Atoi(s.Do("DBSIZE")); kept < 80 || kept > 100 {
			t.Errorf("%s kept %d keys of 10 kB in 1 MB", policy, kept)
		}
	}
}

func TestEvictionReachesReplicas(t *testing.T) {
	s := start(t)
	s.Run("SET k v\nCONFIG SET maxmemory 1 maxmemory-policy allkeys-random\nGET k => nil")
	s.WantEffects("SET k v", "UNLINK k")
}

func TestObject(t *testing.T) {
	s := start(t)
	s.Run("SET k 12")
	s.Clock.Advance(9 * time.Second)
	s.Run(`
		TTL k              => -1
		OBJECT IDLETIME k  => 9
		OBJECT ENCODING k  => "int"
		APPEND k 3
		OBJECT IDLETIME k  => 0
		OBJECT ENCODING k  => "raw"
		OBJECT ENCODING no => nil
		CONFIG SET maxmemory-policy allkeys-lfu
		SET new v
		GET new
		OBJECT FREQ new    => 6`)
	s.Clock.Advance(2 * time.Minute)
	s.Run(`OBJECT FREQ new => 4`)
}
