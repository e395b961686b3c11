version: 2
title: Reading from a replica, and how stale that can be
seed: 1
nodes: 3
replicas: 0
steps:
  - run: add-node --replica-of 1
    quiet: true
  - let:
      primary: $1
      replica: $4
  - send: SET hello first
    to: $primary
    expect: OK
  - send: WAIT 1 0
    to: $primary
    quiet: true
  - send: GET hello
    to: $replica
    expect: MOVED 866 *:$primary
  - say: >
      $replica is $primary's replica and has a copy of hello, yet it sends the client to
      the primary. A copy may be out of date, so a replica shows it only to a
      client that has said it can live with that.
    select: $replica

  - send: READONLY
    to: $replica
  - send: GET hello
    to: $replica
    expect: first
  - send: SET hello second
    to: $replica
    expect: MOVED 866 *:$primary
  - say: >
      READONLY says so, for this one connection, until READWRITE. The replica now
      answers reads of its primary's slots, which spreads the load. Writes still
      go to the primary.
  - ask: >
      We cut $replica off, write "second" to $primary, and read from $replica at
      once. What will it answer?
    choices:
      - first
      - second
      - an error
    answer: first

  - run: partition $replica
  - send: SET hello second
    to: $primary
    expect: OK
  - send: GET hello
    to: $replica
    expect: first
  - say: >
      The client wrote "second", was told OK, and then read "first", with no sign
      that anything is amiss. A healthy replica is behind too, if only
      by a moment, so any replica read may miss your own last write.

  - wait: state-changed
    node: $replica
    rule: minority
  - send: GET hello
    to: $replica
    expect: CLUSTERDOWN *
  - say: >
      After the node timeout, $replica finds that it cannot reach most primaries and
      stops answering. That limits this kind of staleness, but not every kind: a
      replica that is in touch and merely slow keeps serving old data.

  - run: heal
  - wait: ready
    quiet: true
  - wait: $replica.lag == 0
    quiet: true
  - send: GET hello
    to: $replica
    expect: second
  - say: >
      The replica has fetched what it missed. Read from replicas what may be a
      little old, and from the primary what may not.
