version: 2
title: A spare replica moves to the primary that has none
seed: 1
nodes: 7
steps:
  - let:
      rich: $1
      orphan: $2
      only: replica-of:2
  - send: SET c kept
    to: $orphan
    expect: OK
  - say: >
      $rich has two replicas, and the other primaries one each. Failures tend to come one at a
      time: if $only dies tonight and $orphan tomorrow, their slots are gone, while
      $rich has had a replica to spare all along. Let us crash $only.
    select: $only

  - run: kill $only
  - wait: fail
    peer: $only
    rule: quorum
  - say: >
      A dead replica needs no election, and clients notice nothing. But $orphan is now
      an orphan: it has had a replica, and has no working one. Every replica can
      see that in its own table. They give it five seconds, in case a failover is
      only just settling.
  - ask: >
      What happens when those seconds are up?
    choices:
      - one of $rich's replicas moves by itself
      - nothing, until an operator steps in
      - the primaries vote for a replica to move
    answer: one of $rich's replicas moves by itself

  - wait: replica-migrated
    peer: $orphan
    as: move
    speed: 2
  - let:
      spare: $move.node
  - wait: synced
    node: $spare
    peer: $orphan
    select: $spare
  - wait: ready
    quiet: true
  - say: >
      $spare has moved by itself, and copied $orphan's data. There was no vote. Every
      replica applies the same rule: of the shards with the most replicas, the
      replica with the smallest node ID goes, provided that its primary keeps
      cluster-migration-barrier others, 1 by default. Now the second failure.

  - run: kill $orphan
  - wait: promoted
    node: $spare
  - wait: ready
    quiet: true
  - send: GET c
    to: $spare
    expect: kept
  - say: >
      The shard has lost both of its original nodes, and no data. One spare replica
      anywhere thus protects every shard.
