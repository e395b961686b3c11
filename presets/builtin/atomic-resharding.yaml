version: 2
title: Moving a slot whole, as Valkey 9 does, with no ASK
as: valkey-9.1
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
      In the lesson resharding, a tool carried a slot over key by key, and clients
      had to look on both nodes. Since Valkey 9.0 the nodes can move slots by
      themselves, whole. These two keys are in slot 866, on $from. One command
      will move it to $to. That takes only a moment, so we first tell $from to
      stop short of the last step.

  - send: DEBUG SLOTMIGRATION PREVENT-PAUSE 1
    to: $from
    expect: OK
  - send: CLUSTER MIGRATESLOTS SLOTSRANGE 866 866 NODE $to.id
    to: $from
    expect: OK
  - wait: migration-synced
    node: $from
  - ask: >
      $from has connected to $to, much as a primary feeds a replica, and $to now
      has a snapshot of both keys. What will $from answer if we ask it for them?
    choices:
      - their values
      - ASK, naming $to
      - TRYAGAIN
    answer: their values

  - send: MGET {hello}a {hello}b
    to: $from
    expect: 1 2
  - send: SET {hello}c 3
    to: $from
    expect: OK
  - say: >
      The keys have been copied, not moved. $from has them all and serves the slot
      as before, new keys too, so there is no call for ASK or TRYAGAIN. It passes
      each write in the slot on to $to.

  - send: DBSIZE
    to: $to
    expect: 0
  - send: GET {hello}a
    to: $to
    expect: MOVED 866 *:$from
  - say: >
      $to hides its copy, even from DBSIZE, KEYS and SCAN. For clients nothing has
      happened yet.
  - ask: Suppose that we change our minds, and cancel. What has to be moved back?
    choices:
      - all three keys
      - only {hello}c
      - nothing
    answer: nothing

  - send: CLUSTER CANCELSLOTMIGRATIONS
    to: $from
    expect: OK
  - wait: migration-failed
    node: $to
  - send: MGET {hello}a {hello}b {hello}c
    to: $from
    expect: 1 2 3
  - say: >
      $to deletes its copy, and that is all. The same happens if their connection
      breaks, or if $to crashes: no slot is left half moved for you to repair.
      Now we start again, and let it run to the end.

  - send: DEBUG SLOTMIGRATION PREVENT-PAUSE 0
    to: $from
    expect: OK
  - send: CLUSTER MIGRATESLOTS SLOTSRANGE 866 866 NODE $to.id
    to: $from
    expect: OK
  - wait: migration-paused
    node: $from
  - wait: migration-done
    node: $from
    as: done
  - wait: ready
    quiet: true
  - say: >
      Once $to had nearly caught up, $from paused its writes, in all of its slots,
      so that $to could get the very last one. $to then claimed the slot with a new
      configEpoch, $done.epoch, without an election. When $from heard that on the
      bus, it deleted its keys in the slot and ended the pause. That short wait is
      the price of the handover.

  - send: GET {hello}a
    to: $from
    expect: MOVED 866 *:$to
  - send: MGET {hello}a {hello}b {hello}c
    to: $to
    expect: 1 2 3
  - say: >
      Clients go straight from the old owner to the new one, by MOVED. Redis 8.8
      does the same with other commands, and reshard --atomic speaks both. To watch
      one, press t for traffic, then s, and add --atomic --hold to the line.
