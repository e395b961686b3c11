version: 2
title: Two healthy nodes, each sure that the other is dead
seed: 1
set:
  cluster-allow-replica-migration: "no"
steps:
  - {run: partition $3 $6 --link, hidden: true}
  - {send: CLIENT KILL TYPE master, to: $6, hidden: true, quiet: true}
  - {sleep: 6s, hidden: true, quiet: true}
  - task: >
      The cluster serves every key, but one shard would not survive a crash. The cause is
      outside the servers, and whoever could mend it is on holiday. See to it that each of
      the three primaries has a replica that is in sync.
    until: [$1.replicas >= 1, $2.replicas >= 1, $3.replicas >= 1]
    forbid: [shortcuts]
    hints:
      - Compare CLUSTER NODES on $3, on $6 and on any other node, or see the Beliefs view.
      - Only the path between $3 and $6 is broken. Each of them reaches all the rest.
      - Have two replicas swap primaries, with CLUSTER REPLICATE.
    solution:
      - {send: CLUSTER REPLICATE $3, to: $5}
      - {send: CLUSTER REPLICATE $2, to: $6}
  - say: >
      One broken link never makes a FAIL, since most primaries reach both ends. So the
      cluster took $6 for a working replica, and nothing would have mended it. Watch
      master_link_status as well as cluster_state.
