package chaos

import (
	"reflect"
	"testing"
	"time"
)

func episodes(seed uint64, cluster Cluster) (all []Episode, verbs map[string]bool) {
	p, verbs := NewPlanner(seed), map[string]bool{}
	for range 30 {
		all = append(all, p.Next(cluster))
		verbs[all[len(all)-1].Faults[0][0]] = true
	}
	return all, verbs
}

func TestASeedRepeatsItsEpisodes(t *testing.T) {
	cluster := Cluster{2 * time.Second, []Shard{{1, []int{4}, 5461, 0}, {2, []int{5}, 5462, 5461}, {3, []int{6}, 5461, 10923}}}
	first, verbs := episodes(1, cluster)
	if again, _ := episodes(1, cluster); !reflect.DeepEqual(first, again) {
		t.Error("one seed gave two plans")
	}
	if other, _ := episodes(2, cluster); reflect.DeepEqual(first, other) {
		t.Error("two seeds gave one plan")
	}
	if len(verbs) != 8 {
		t.Errorf("the faults are only %v", verbs)
	}
}

func TestALonePrimaryIsNeitherFailedOverNorResharded(t *testing.T) {
	_, verbs := episodes(1, Cluster{time.Second, []Shard{{Primary: 1, Slots: 16384}}})
	if verbs["failover"] || verbs["reshard"] {
		t.Errorf("the faults are %v", verbs)
	}
}
