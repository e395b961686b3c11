package reshard

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
)

// Nodes in these tests have the ID "n" and their port.
func primary(port int, epoch uint64, slots ...slot.Range) Member {
	return Member{Port: port, Snapshot: node.Snapshot{ID: fmt.Sprint("n", port), Role: node.Primary, ConfigEpoch: epoch, Slots: slots}}
}

func replica(port, of int) Member {
	return Member{Port: port, Snapshot: node.Snapshot{ID: fmt.Sprint("n", port), Role: node.Replica, PrimaryID: fmt.Sprint("n", of)}}
}

func (m Member) migrating(slot, to int) Member {
	m.Migrating = map[int]string{slot: fmt.Sprint("n", to)}
	return m
}

func (m Member) importing(slot, from int) Member {
	m.Importing = map[int]string{slot: fmt.Sprint("n", from)}
	return m
}

func (m Member) down() Member {
	m.Unavailable = "down"
	return m
}

func TestTheNextLegAfterAnInterruption(t *testing.T) {
	has := slot.Range{0, 9}
	forward := []Move{{Slot: 5, From: Shard{Ports: []int{1, 3}}, To: Shard{Ports: []int{2, 4}}}}
	tests := []struct {
		name    string
		members []Member
		moves   []Move
		want    string
	}{
		{"not begun", []Member{primary(1, 1, has), primary(2, 2)}, forward, "1 to 2"},
		{"the target has taken the slot", []Member{primary(1, 1, has).migrating(5, 2), primary(2, 2, slot.Range{5, 5})}, forward, "none"},
		{"the source was replaced", []Member{primary(1, 1, has).down(), primary(2, 2).importing(5, 1), primary(3, 3, has)}, forward, "3 to 2"},
		{"the target was replaced", []Member{primary(1, 1, has), primary(2, 2).down(), primary(4, 3)}, forward, "1 to 4"},
		{"the target is a replica now", []Member{primary(1, 1, has).migrating(5, 2), replica(2, 4), primary(4, 3)}, forward, "1 to 4"},
		{"the source is down", []Member{primary(1, 1, has).down(), primary(2, 2)}, forward, "1, which serves slot 5, is down"},
		{"the target is down", []Member{primary(1, 1, has), primary(2, 2).down(), replica(4, 2)}, forward, "2, where slot 5 is going, is down"},
		{"back, while open", []Member{primary(1, 1, has), primary(2, 2).importing(5, 1)}, Reverse(forward), "1 to 2"},
		{"back, once closed", []Member{primary(1, 1), primary(2, 2, has)}, Reverse(forward), "2 to 1"},
		{"back, never begun", []Member{primary(1, 1, has), primary(2, 2)}, Reverse(forward), "none"},
	}
	for _, test := range tests {
		got := "none"
		if next, err := NewSurvey(test.members).nextLeg(test.moves); err != nil {
			got = err.Error()
		} else if next.Slots != nil {
			got = fmt.Sprint(next.Source.Port, " to ", next.Target.Port)
		}
		if got != test.want {
			t.Errorf("%s: got %q, want %q", test.name, got, test.want)
		}
	}
}

func TestOpenSlotsAreFoundFromEitherEnd(t *testing.T) {
	got := NewSurvey([]Member{primary(1, 1, slot.Range{0, 9}).migrating(7, 2), primary(2, 2).importing(3, 1), replica(3, 2)}).Open()
	if want := "[{3 [1] [2 3]} {7 [1] [2 3]}]"; fmt.Sprint(got) != want {
		t.Errorf("got %v, want %s", got, want)
	}
}

func TestBalanceIsLevelAndMovesNoMoreThanItMust(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		var members []Member
		var ports []int
		for port, first := 1, 0; first < slot.Count; port++ {
			m := primary(port, uint64(port))
			if random.IntN(4) > 0 {
				m.Slots = []slot.Range{{first, min(first+random.IntN(6000), slot.Count-1)}}
				first = m.Slots[0][1] + 1
			}
			members, ports = append(members, m), append(ports, port)
		}
		survey := NewSurvey(members)
		have, _ := survey.counts(ports)
		gives, gets := map[int]bool{}, map[int]bool{}
		for _, move := range survey.Balance(ports) {
			have[move.From.Port()]--
			have[move.To.Port()]++
			gives[move.From.Port()], gets[move.To.Port()] = true, true
		}
		for _, port := range ports {
			if extra := have[port] - slot.Count/len(ports); extra < 0 || extra > 1 || gives[port] && gets[port] {
				t.Fatalf("%d of %d primaries ends with %d slots (gives %v, gets %v)", port, len(ports), have[port], gives[port], gets[port])
			}
		}
	}
}

func TestTakeAndDrainLevelTheOthers(t *testing.T) {
	survey := NewSurvey([]Member{primary(1, 1, slot.Range{0, 3}), primary(2, 2, slot.Range{4, 9}), primary(3, 3, slot.Range{10, 13})})
	if got, want := survey.Take([]int{1, 2}, 4), []int{0, 4, 5, 6}; !slices.Equal(got, want) {
		t.Errorf("Take: got %v, want %v", got, want)
	}
	if got, want := fmt.Sprint(survey.Drain(3, []int{1, 2})), "[{10 [3] [1]} {11 [3] [1]} {12 [3] [1]} {13 [3] [2]}]"; got != want {
		t.Errorf("Drain: got %v, want %v", got, want)
	}
}

func TestTwoPrimariesWithOneShardIDAreToldApart(t *testing.T) {
	old, heir := primary(1, 1, slot.Range{0, 9}), primary(2, 2, slot.Range{0, 8})
	old.ShardID, heir.ShardID = "shard", "shard"
	s := NewSurvey([]Member{old, heir})
	if next, err := s.nextLeg(s.Send([]int{5}, 1)); err != nil || next.Slots == nil || next.Target.Port != 1 {
		t.Errorf("the next leg is %+v, %v", next, err)
	}
}
