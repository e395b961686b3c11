package operate

import "testing"

func TestZonesAreEvenAndKeepReplicasAway(t *testing.T) {
	t.Parallel()
	for zones := []string{"a", "b"}; len(zones) <= 5; zones = append(zones, zones[len(zones)-1]+"x") {
		for replicas := range 5 {
			for nodes := replicas + 1; nodes <= 30; nodes++ {
				planned, _ := PlanZones(nodes, replicas, zones)
				shards, _ := plan(nodes, replicas)
				primaries := map[string]int{}
				for _, sh := range shards {
					primaries[planned[sh.primary]]++
					used := map[string]bool{planned[sh.primary]: true}
					for _, r := range sh.replicas {
						if used[planned[r]] = true; planned[r] == planned[sh.primary] {
							t.Fatalf("%d nodes, %d replicas: %d is beside its primary in %v", nodes, replicas, r, planned)
						}
					}
					if len(used) != min(len(zones), 1+len(sh.replicas)) {
						t.Fatalf("%d nodes, %d replicas: shard %d could use more zones in %v", nodes, replicas, sh.primary, planned)
					}
				}
				if most, least := primaries[zones[0]], primaries[zones[len(zones)-1]]; most-least > 1 {
					t.Fatalf("%d nodes, %d replicas: the primaries are %v", nodes, replicas, primaries)
				}
			}
		}
	}
}
