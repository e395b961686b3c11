version: 2
title: One customer's requests keep failing with TRYAGAIN
seed: 1
nodes: 3
replicas: 0
steps:
  - {send: "MSET {ann}cart 3 {ann}name Ann", to: $1, hidden: true, quiet: true}
  - {send: CLUSTER SETSLOT 2326 IMPORTING $1, to: $3, hidden: true}
  - {send: CLUSTER SETSLOT 2326 MIGRATING $3, to: $1, hidden: true}
  - {send: "MIGRATE $3.host $3 {ann}cart 0 5000", to: $1, hidden: true}
  - {send: "MGET {ann}cart {ann}name", to: $1, expect: TRYAGAIN *, hidden: true, quiet: true}
  - task: >
      For hours, MGET {ann}cart {ann}name has been answered with TRYAGAIN. Other keys
      are fine. Make that command work again, without losing either key, and leave
      nothing half done.
    until: [$cluster.problems == 0, $cluster.keys == 2, ready]
    forbid: [shortcuts]
    hints:
      - Ask $1 for each key by itself. Then look at the end of its own line in CLUSTER NODES.
      - A move of slot 2326 was cut short. CLUSTER GETKEYSINSLOT 2326 10 shows what each end holds.
      - >
        MIGRATE HOST PORT KEY 0 5000 moves a key. When all are across, send CLUSTER SETSLOT
        2326 NODE $3 to the new owner, and then to the old one.
    solution:
      - {send: "MIGRATE $3.host $3 {ann}name 0 5000", to: $1}
      - {send: CLUSTER SETSLOT 2326 NODE $3, to: $3}
      - {send: CLUSTER SETSLOT 2326 NODE $3, to: $1}
  - say: >
      A resharding tool had died with the slot open and a key at each end. Nodes never
      finish a move by themselves. Just closing the slot with STABLE would have stranded
      a key where no client is sent. valkey-cli --cluster fix looks for open slots.
