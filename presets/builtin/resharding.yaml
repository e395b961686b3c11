version: 2
title: Moving a slot while it is in use, with ASK and TRYAGAIN
seed: 1
nodes: 3
replicas: 0
steps:
  - let:
      from: $1
      to: $2
  - send: MSET {hello}a 1 {hello}b 2
    to: $from
    expect: OK
  - say: >
      A cluster grows or shrinks by moving slots, and it goes on serving while it
      does. These two keys are in slot 866, on $from. We will move that slot to
      $to by hand, with the commands that a resharding tool sends, and look at
      what a client meets half-way.

  - send: CLUSTER SETSLOT 866 IMPORTING $from.id
    to: $to
    expect: OK
  - send: CLUSTER SETSLOT 866 MIGRATING $to.id
    to: $from
    expect: OK
  - say: >
      First both ends are told, the receiver before the sender, so that it is
      ready for the first client sent its way. The slot is now open, but it is
      still $from's, and no key has moved. MIGRATE moves keys.
  - ask: >
      We will move {hello}a alone, and then ask $from for it. What will $from
      answer?
    choices:
      - (nil), since it has no such key
      - MOVED, naming $to
      - ASK, naming $to
    answer: ASK, naming $to

  - send: MIGRATE $to.host $to {hello}a 0 60000
    to: $from
    expect: OK
  - send: GET {hello}b
    to: $from
    expect: 2
  - send: GET {hello}a
    to: $from
    expect: ASK 866 *:$to
  - say: >
      A key is on one node or the other, never on both. $from serves the keys that
      it still has. For any other in the slot, new keys too, it answers ASK: "try
      $to, for this one command". The client must not change its map yet.

  - send: GET {hello}a
    to: $to
    expect: MOVED 866 *:$from
  - send: ASKING
    to: $to
  - send: GET {hello}a
    to: $to
    expect: 1
  - say: >
      $to sends an ordinary client back to the owner. It serves the slot only
      right after ASKING, by which a client says that $from sent it. Otherwise a
      client could create a key here that still exists there.

  - send: MGET {hello}a {hello}b
    to: $from
    expect: TRYAGAIN *
  - say: >
      These two keys share a slot, but for the moment not a node, so neither node
      can run the command. TRYAGAIN tells the client to wait a little: the move
      will soon be over. Let us finish it.

  - send: MIGRATE $to.host $to {hello}b 0 60000
    to: $from
    expect: OK
  - send: CLUSTER SETSLOT 866 NODE $to.id
    to: $to
    expect: OK
  - send: CLUSTER SETSLOT 866 NODE $to.id
    to: $from
    expect: OK
  - wait: ready
    quiet: true
  - say: >
      With the last key across, both ends are told the new owner. $to has taken a
      new configEpoch, $to.config_epoch, without an election, so its claim beats $from's on
      every node. $3 was told nothing, and learns it from $to's heartbeats.

  - send: GET {hello}a
    to: $from
    expect: MOVED 866 *:$to
  - send: MGET {hello}a {hello}b
    to: $to
    expect: 1 2
  - say: >
      ASK has become MOVED, and now clients do change their maps. To see a
      thousand slots move under load, press t for traffic and then s to reshard.
