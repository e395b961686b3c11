version: 2
title: A rack has lost power, and no replica steps in
seed: 1
# However long the learner takes, a replica must not find its data too old.
set:
  cluster-replica-validity-factor: 0
steps:
  - {send: SET hello world, to: $1, hidden: true, quiet: true}
  - {send: WAIT 1 0, to: $1, hidden: true, quiet: true}
  - {run: kill $1 $3, hidden: true}
  - {wait: state-changed, node: $2, rule: minority, hidden: true, quiet: true}
  - {sleep: 5s, hidden: true, quiet: true}
  - task: >
      A rack has lost power, and its two machines will not be back this week. Every
      shard still has a node with all its data, yet the cluster stays down. Get it
      serving, with that data.
    until: [ready, $cluster.keys == 1]
    forbid: [shortcuts, revive, restart]
    hints:
      - Why are the dead nodes only PFAIL? Count the primaries that could agree.
      - CLUSTER FAILOVER FORCE still needs votes. One form of the command needs none.
    solution:
      - {send: CLUSTER FAILOVER TAKEOVER, to: $4}
      - {sleep: 200ms, quiet: true}
      - {send: CLUSTER FAILOVER TAKEOVER, to: $6}
  - say: >
      With two of three primaries gone, there could be no FAIL and no election. TAKEOVER
      needs neither. One is enough to restore a majority, which can then elect the other
      replica. It is safe only because you knew that the old primaries were really off.
