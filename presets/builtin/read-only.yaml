version: 2
title: A third of the keys can be read but not written
seed: 1
set:
  cluster-allow-replica-migration: "no"
  min-replicas-to-write: 1
steps:
  - {send: CLUSTER REPLICATE $1, to: $6, hidden: true}
  - {wait: $1.replicas == 2, hidden: true, quiet: true}
  - {sleep: 3s, hidden: true, quiet: true}
  - {send: SET foo bar, to: $3, expect: NOREPLICAS *, hidden: true, quiet: true}
  - task: >
      SET hello works, and SET foo fails, though every node says cluster_state:ok. Make
      every key writable, and as safe as whoever configured this cluster meant it to be.
    until: [$1.replicas == 1, $2.replicas == 1, $3.replicas == 1, ready]
    forbid: [shortcuts]
    hints:
      - Send SET foo bar to the node that has the key, and read the error.
      - CONFIG GET min-replicas-* shows the rule. Do not relax it. Who has a replica to spare?
      - CLUSTER REPLICATE NODE, sent to a replica, gives it another primary.
    solution:
      - {send: CLUSTER REPLICATE $3, to: $6}
  - say: >
      With min-replicas-to-write, a primary refuses writes that no replica would get, and
      $3's replica had been pointed at the wrong primary. Replica migration would have
      mended that, but here cluster-allow-replica-migration is off.
