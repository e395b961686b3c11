version: 2
title: A replica whose data is too old to stand
seed: 1
nodes: 3
replicas: 0
steps:
  - run: add-node --replica-of 1
    quiet: true
  - let:
      primary: $1
      replica: $4
  - send: SET hello old
    to: $primary
    expect: OK
  - send: WAIT 1 0
    to: $primary
    quiet: true
  - say: >
      $replica is the only replica of $primary. We will cut it off for 40 seconds, with
      the clock sped up, while $primary goes on taking writes.
    select: $replica

  - run: partition $replica
  # A link that is kept would deliver the write when the network is mended.
  - send: CLIENT KILL TYPE master
    to: $replica
    quiet: true
  - send: SET hello new
    to: $primary
    expect: OK
  - sleep: 40s
    speed: 20
  - ask: >
      Now $primary crashes, and the network is mended. $replica is healthy, and has no
      rival. What will happen?
    choices:
      - $replica is elected
      - $replica asks for votes, and is refused
      - $replica does not even ask
    answer: $replica does not even ask

  - run: kill $primary
  - run: heal
  - wait: election-blocked
    node: $replica
    rule: stale-data
    view: election
  - sleep: 2s
    quiet: true
  - say: >
      A replica judges its own data by how long it has been out of touch with its
      primary. The limit is cluster-replica-validity-factor node timeouts, plus the
      time between a primary's pings to it: here 10 × 2 s + 10 s. The one node timeout
      that it takes to notice a failure is not counted.

  - send: GET foo
    to: $3
    expect: CLUSTERDOWN *
    view: cluster
  - say: >
      So the cluster stays down, in the hope that $primary comes back with the newer
      data. If you would rather serve old data than none, set the factor to 0, which
      turns the rule off. CLUSTER FAILOVER FORCE would override it once.

  - send: CONFIG SET cluster-replica-validity-factor 0
    to: $replica
  - wait: promoted
    node: $replica
    quiet: true
  - wait: ready
    quiet: true
  - send: GET hello
    to: $replica
    expect: old
  - say: >
      The cluster is up, and the writes of those 40 seconds are not in it. The factor
      is where you choose between the two: a small one limits what a failover can lose,
      and only 0 lets a replica stand however old its data is.
