version: 2
title: Three owners in turn, and how every node learns which is right
seed: 1
nodes: 3
replicas: 0
# The second replica must not wander off to a primary that has none.
set:
  cluster-migration-barrier: 2
steps:
  - run: add-node --replica-of 1
    quiet: true
  - run: add-node --replica-of 1
    quiet: true
  - let:
      a: $1
  - say: >
      No node holds the true map of the slots. Each keeps its own, and a node
      that has been away comes back with an old one. One rule sorts that out: of
      two claims to a slot, the greater configEpoch wins. To test it, slots
      $a.slots will have three owners in turn. The first, A, is $a, with epoch $a.config_epoch.
    select: $a

  - run: partition $a
  - wait: promoted
    peer: $a
    as: second
  - wait: following
    peer: $second.node
    as: follower
    quiet: true
  - let:
      b: $second.node
      c: $follower.node
  - wait: synced
    node: $c
    peer: $b
    quiet: true
  - sleep: 100ms
    quiet: true
  - say: >
      A was cut off, and its replica B, $b, was elected in epoch $second.epoch. The other
      replica, C, is $c and follows B. A knows none of this, and still claims the
      slots. Now for the awkward part: B dies just as A comes back, so B can
      never tell A that it was replaced.
    view: beliefs
  - ask: >
      A will be alive and claim the slots. B, which won them, will be dead. Whom
      will the other nodes take for the owner?
    choices:
      - A, since it is up
      - B, since its epoch is greater
    answer: B, since its epoch is greater

  - run: kill $b
  - run: heal
  - wait: update-sent
    peer: $a
    as: update
    view: sequence
  - say: >
      Every heartbeat carries its sender's slots and configEpoch. $update.node saw A
      claim them with epoch 1, knew of epoch $second.epoch, and answered with an UPDATE that
      names the newer owner. Any node can do that, not only the owner.

  - wait: demoted
    node: $a
    peer: $b
    view: cluster
  - say: >
      A gives way, although it is alive and B is dead. Being up counts for
      nothing: B may have taken writes that A never saw, and A's data must not
      come back as if it were current. The one that has B's writes is C.

  - wait: promoted
    node: $c
    as: third
  - wait: following
    node: $a
    peer: $c
  - sleep: 100ms
    quiet: true
  - check: $third.epoch > $second.epoch
    quiet: true
  - say: >
      C has won epoch $third.epoch, which beats both earlier claims, and A follows it. One
      stale claim is left, on B's disk. We bring B back.

  - run: revive $b
  - wait: demoted
    node: $b
    peer: $c
  - wait: ready
    quiet: true
  - say: >
      Epoch 1, then $second.epoch, then $third.epoch. Each election takes an epoch greater than all before
      it, so in whatever order the news arrives, every node ends with the same
      owner: the last failover wins.
    view: events
