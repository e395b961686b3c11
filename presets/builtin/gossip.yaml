version: 2
title: How nodes come to know each other, by MEET and by gossip
seed: 1
nodes: 4
unformed: true
steps:
  - say: >
      These four servers run in cluster mode on one machine, and each knows only
      itself. Besides its port for clients, each listens on a second one, normally 10000
      higher, for other nodes. That is the cluster bus. Nothing searches it: somebody
      has to make the first introduction. We hand out no slots here, so the cluster
      stays down throughout.
    view: beliefs

  - send: CLUSTER MEET $2.host $2
    to: $1
  - wait: met
    node: $1
    peer: $2
  - wait: met
    node: $2
    peer: $1
  - say: >
      $1 knew only an address. It sent a MEET frame there, which is a ping that also
      says "take me in", and learnt $2's ID from the pong. A plain ping from a stranger
      would have been answered too, but its sender would have stayed a stranger.
  - ask: >
      Next we introduce $2 to $3, and tell $1 nothing. Whom will $1 know a few
      seconds later?
    choices:
      - only $2
      - $2 and $3
      - $2, $3 and $4
    answer: $2 and $3

  - send: CLUSTER MEET $3.host $3
    to: $2
  - wait: $1.known_nodes/$3.known_nodes == 3/3
    quiet: true
  - sleep: 3s
    speed: 3
  - check: $1.known_nodes/$4.known_nodes == 3/1
    means: $1 knows $2 and $3, and $4 knows nobody
  - say: >
      Each ping and pong ends with gossip: the ID, address and flags of a few other
      nodes that its sender knows. A node trusts those that a trusted node tells it of,
      so any chain of MEETs grows into a full mesh. Nobody has vouched for $4. That is
      what keeps two clusters on one network from merging by accident.

  - send: CLUSTER MEET $3.host $3
    to: $4
  - wait: $1.known_nodes/$2.known_nodes/$4.known_nodes == 4/4/4
    quiet: true
  - sleep: 2s
    quiet: true
    view: sequence
  - say: >
      One MEET, with any member and from either end, has brought $4 in. Every node now
      keeps a link to every other. It pings one of them each second, and any that it has
      had no pong from for half the node timeout. The same heartbeats carry slots, epochs
      and suspicions, so this is how nearly all news travels.
