version: 2
title: Restarting every node without losing a write
seed: 1
steps:
  - run: load --no-wait --rate 200
  - say: >
      To upgrade a cluster, every node must be restarted. A client is now
      incrementing counters and checking each against what it was told, so it
      will notice any write that is lost. The rule is simple: only ever restart a
      replica. We start with $4, the replica of $1.
    select: $4

  - run: restart $4
  - wait: synced
    node: $4
  - say: >
      $4 came back with the same node ID and role, from its nodes.conf, and caught
      up with $1. Clients were not using it. Always wait for this: a replica that
      has not synced is no heir. Next $1 must become a replica too.

  - run: failover $4
  - say: >
      That was a manual failover: $1 held its clients for a moment, until $4 had
      every write, and then redirected them. Just stopping $1 would have put its
      slots out of service for longer than the node timeout.
    select: $1

  - run: restart $1
  - check: $1.replica_of == $4
    means: $1 is back, as a replica of $4
  - say: >
      One shard is done. The other two go the same way, one node at a time, so that
      most primaries are always there to vote.

  - run: restart $5
    select: $5
  - run: failover $5
  - run: restart $2
  - say: The second shard is done.

  - run: restart $6
    select: $6
  - run: failover $6
  - run: restart $3
  - ask: >
      And the third. The client has been writing through three failovers. How many
      of its acknowledged writes are lost?
    choices:
      - none
      - a few at each failover
      - about a node timeout's worth
    answer: none

  - run: load --stop
    expect: "*| 0 lost |*"
  - say: >
      All six nodes were restarted, and no acknowledged write was lost. A client
      may meet an error when a node that it is connected to goes down, and must
      then look up the map again. The roles have ended up swapped, which does no
      harm.
