package engine_test

import (
	"testing"

	"github.com/shardlab/shardlab/node/internal/core/engine"
	"github.com/shardlab/shardlab/node/internal/testbed/enginetest"
)

// topology gives every slot the same standing.
type topology struct {
	engine.SlotState
	down bool
}

func (t *topology) Healthy() bool                        { return !t.down }
func (t *topology) Slot(int) engine.SlotState            { return t.SlotState }
func (*topology) OwnerAddr(int, *engine.Session) string  { return "owner:1" }
func (*topology) TargetAddr(int, *engine.Session) string { return "target:2" }

// routed returns a node that holds foo, in a slot with the given standing.
func routed(t *testing.T, state engine.SlotState) (*enginetest.Server, *topology) {
	s, view := start(t), &topology{SlotState: state}
	s.Run(`SET foo bar`)
	s.Engine.Config.ClusterEnabled, s.Engine.Hooks.Topology = true, view
	s.Turn(func() { s.Engine.SetReplica(state.Owner == engine.MyPrimary) })
	return s, view
}

func TestKeysMustShareASlot(t *testing.T) {
	s, _ := routed(t, engine.SlotState{Owner: engine.Myself})
	s.Run(`
		MGET foo {foo}x  => ["bar" nil]
		MGET foo hello   => -CROSSSLOT Keys in request don't hash to the same slot
		MULTI
		GET foo
		GET hello
		EXEC             => -CROSSSLOT Keys in request don't hash to the same slot
		EXEC             => -ERR EXEC without MULTI`)
}

func TestATransactionThatIsBoundToFailIsNotRouted(t *testing.T) {
	s, _ := routed(t, engine.SlotState{Owner: engine.Myself})
	s.Run(`
		MULTI
		GET foo
		GET hello
		GET      => -ERR wrong number of arguments for 'get' command
		EXEC     => -EXECABORT Transaction discarded because of previous errors.
		WATCH foo
		MULTI
		GET foo
		GET hello`)
	s.Connect().Run(`DEL foo`)
	s.Run(`EXEC => nil`)
}

func TestAMigratingSlotServesOnlyWhatIsStillHere(t *testing.T) {
	s, _ := routed(t, engine.SlotState{Owner: engine.Myself, Migrating: true})
	s.Run(`
		GET foo          => "bar"
		SET {foo}x v     => -ASK 12182 target:2
		MGET foo {foo}x  => -TRYAGAIN Multiple keys request during rehashing of slot`)
}

func TestAnImportingSlotServesOneCommandAfterAsking(t *testing.T) {
	s, _ := routed(t, engine.SlotState{Owner: engine.AnotherShard, Importing: true})
	s.Run(`
		ASKING
		GET {foo}x       => nil
		GET foo          => -MOVED 12182 owner:1
		ASKING
		MGET foo {foo}x  => -TRYAGAIN Multiple keys request during rehashing of slot
		ASKING
		MULTI
		GET foo
		GET foo
		EXEC             => ["bar" "bar"]`)
}

func TestAReplicaServesReadsOnlyAfterReadOnly(t *testing.T) {
	s, _ := routed(t, engine.SlotState{Owner: engine.MyPrimary})
	s.Run(`
		GET foo    => -MOVED 12182 owner:1
		READONLY
		GET foo    => "bar"
		SET foo v  => -MOVED 12182 owner:1
		READWRITE
		GET foo    => -MOVED 12182 owner:1`)
}

func TestAClusterThatIsDown(t *testing.T) {
	s, view := routed(t, engine.SlotState{Owner: engine.Myself})
	view.down = true
	s.Run(`
		GET foo    => -CLUSTERDOWN The cluster is down
		DBSIZE     => 1`)
	s.Engine.Config.ClusterAllowReadsWhenDown = true
	s.Run(`
		GET foo    => "bar"
		SET foo v  => -CLUSTERDOWN The cluster is down and only accepts read commands`)
	view.Owner = engine.Nobody
	s.Run(`GET foo => -CLUSTERDOWN Hash slot not served`)
}

func TestABlockedClientIsRedirectedWhenItsSlotLeaves(t *testing.T) {
	s, view := routed(t, engine.SlotState{Owner: engine.Myself})
	s.Run(`BLPOP hello 0 =>`)
	s.Turn(s.Engine.TopologyChanged)
	s.Run(`=>`)
	view.Owner = engine.AnotherShard
	s.Turn(s.Engine.TopologyChanged)
	s.Run(`=> -MOVED 866 owner:1`)
}
