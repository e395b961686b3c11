version: 2
title: A forgotten node keeps coming back
seed: 1
nodes: 3
replicas: 0
set:
  cluster-allow-replica-migration: "no"
steps:
  - {run: add-node, hidden: true, quiet: true}
  - {run: add-node, hidden: true, quiet: true}
  - {send: CLUSTER REPLICATE $4, to: $5, hidden: true}
  - {sleep: 2s, hidden: true, quiet: true}
  - {send: CLUSTER FORGET $4, to: $1, hidden: true}
  - {wait: $1.known_nodes/$2.known_nodes/$3.known_nodes == 4/4/4, hidden: true, quiet: true}
  - {sleep: 61s, hidden: true}
  - {wait: $1.known_nodes/$2.known_nodes/$3.known_nodes == 5/5/5, hidden: true, quiet: true}
  - task: >
      $4 has given up its slots, and is to be retired. Your colleague has sent CLUSTER
      FORGET three times, and each time it was back a minute later. Part them for good: the
      other four must know each other and not $4, and $4 must know nobody.
    until:
      - $1.known_nodes/$2.known_nodes/$3.known_nodes/$5.known_nodes == 4/4/4/4
      - $4.known_nodes == 1
      - ready
    forbid: [shortcuts]
    hints:
      - Send CLUSTER FORGET $4 to each of the others, and read every answer.
      - A replica never forgets its own primary, and goes on gossiping about it.
      - Give $5 another primary, then forget $4, and then reset it.
    solution:
      - {send: CLUSTER REPLICATE $1, to: $5}
      - {send: CLUSTER FORGET $4, to: $5}
      - {send: CLUSTER RESET, to: $4}
  - say: >
      A ban lasts 60 seconds. After that, one node that still knows the forgotten one is
      enough to bring it back to all, and $5 could not forget its own primary. Move the
      replicas away first.
