version: 2
title: How a node that answers again loses its PFAIL or FAIL
seed: 1
nodes: 3
replicas: 0
steps:
  - run: add-node --replica-of 1
    quiet: true
  - say: >
      Nodes are often only slow, or out of reach for a while. What becomes of their
      flags when they answer again? First the mildest case. We cut the one link
      between $2 and $3, which both still reach $1.
    view: beliefs

  - run: partition $2 $3 --link
  - wait: pfail
    node: $2
    peer: $3
  - sleep: 2s
    quiet: true
  - say: >
      $2 and $3 suspect each other. But $1 reaches both, so neither suspicion has a
      majority, and neither becomes FAIL.

  - run: heal
  - wait: fail-cleared
    node: $2
    rule: only-suspected
  - sleep: 5s
    speed: 10
    quiet: true
  - say: >
      PFAIL is one node's private opinion, and the first pong ends it. Next we freeze
      the replica $4 until it is marked FAIL, and then thaw it.

  - run: pause $4
  - wait: fail
    node: $1
    peer: $4
  - run: resume $4
  - wait: fail-cleared
    node: $1
    rule: no-slots
  - sleep: 5s
    speed: 10
    quiet: true
  - say: >
      Again one pong was enough. A node without slots is never failed over, so
      nothing is gained by holding its FAIL against it.
  - ask: >
      Now the same with $3, a primary that has slots and no replica. When will $1
      clear its FAIL?
    choices:
      - at its first pong
      - some seconds later
      - never, without an operator
    answer: some seconds later

  - run: pause $3
  - wait: fail
    node: $1
    peer: $3
    quiet: true
  - run: resume $3
  - sleep: 1s
  - send: GET hello
    to: $1
    expect: CLUSTERDOWN *
  - wait: fail-cleared
    node: $1
    rule: not-replaced
    as: pardon
  - check: $pardon.after_ms > 3000
    quiet: true
  - wait: ready
    quiet: true
  - say: >
      $3 was answering all that time, yet the cluster stayed down. The FAIL of a
      primary with slots lasts two node timeouts, and ends at the next pong after that,
      so that an election that may be under way can finish. Had a replica won, $3
      would have come back without slots, and been cleared at once.
