version: 2
title: How an acknowledged write is lost, and what WAIT promises
seed: 1
nodes: 3
replicas: 0
# The second replica must not wander off to a primary that has none.
set:
  cluster-migration-barrier: 2
steps:
  - run: add-node --replica-of 1
    quiet: true
  - let:
      old: $1
      heir: $4
  - send: SET hello safe
    to: $old
    expect: OK
  - send: WAIT 1 0
    to: $old
    expect: 1
  - say: >
      A primary answers OK first, and passes the write to its replicas
      afterwards. A client that wants to know more sends WAIT, which counts the
      replicas that have its writes: here 1, $heir.
    select: $old

  - ask: >
      Now we cut $old off from the other nodes, but not from its clients, and write
      to it at once. What will it answer?
    choices:
      - OK
      - CLUSTERDOWN
      - nothing, until the network is mended
    answer: OK
  - run: partition $old
  - send: SET hello doomed
    to: $old
    expect: OK
  - send: WAIT 1 100
    to: $old
    expect: 0
  - say: >
      A cut network is silent, so $old has noticed nothing, and says OK. WAIT
      gives up after 100 ms and answers 0: no replica has the write. WAIT does
      not undo it, though. It only tells the client not to count on it.

  - wait: state-changed
    node: $old
    rule: minority
    as: refusal
  - send: SET hello refused
    to: $old
    expect: CLUSTERDOWN *
  - say: >
      $old sees that it is in a minority and may be replaced, so it stops serving.
      That took $refusal.after: the node timeout, $cluster.node_timeout, counts from a ping that gets no
      answer, and the next ping may be up to half a timeout away. Only the writes of
      that time are at risk. To the other side, $old just looks dead.

  - wait: promoted
    node: $heir
    as: win
  - sleep: 100ms
    quiet: true
  - send: GET hello
    to: $heir
    expect: safe
  - say: >
      The majority has elected $heir, which never saw "doomed". Two nodes now
      claim the same slots with different data: $old with configEpoch $old.config_epoch, and $heir
      with $win.epoch. Only one history can survive. We mend the network.
    view: beliefs

  - run: heal
    view: cluster
  - wait: writes-lost
    node: $old
    as: loss
  - check: $loss.count == 1
    quiet: true
  - wait: ready
    quiet: true
  - say: >
      The greater epoch won. $old became $heir's replica and replaced its data with
      a copy of $heir's. Nothing is merged, so a write that was answered OK is
      gone. Would it have been safe if WAIT had answered 1? Let us give $heir a
      second replica, and cut the two of them off together.

  # The old failure reports must expire, or with them the minority could mark $old FAIL.
  - sleep: 5s
    quiet: true
  - run: add-node --replica-of $heir
    quiet: true
    select: $heir
  - let:
      witness: $5
  - run: partition $heir,$witness
  - send: SET hello confirmed
    to: $heir
    expect: OK
  - send: WAIT 1 0
    to: $heir
    expect: 1
  - say: >
      This time WAIT answers 1, and it is true: $witness has the write. $heir's other
      replica, $old, is on the far side of the cut and does not.
  - ask: >
      Will this write survive?
    choices:
      - yes, since two nodes have it
      - no, it will be lost too
    answer: no, it will be lost too
  - wait: promoted
    node: $old
  - sleep: 100ms
    quiet: true
  - run: heal
  - wait: writes-lost
    node: $heir
  - wait: ready
    quiet: true
  - send: GET hello
    to: $old
    expect: safe
  - say: >
      $witness was on the minority side, where no election can be won. WAIT tells you how many replicas have a write. It does not
      promise that one of those will be the one elected.

  - say: >
      So a write is lost when a primary acknowledges it, and a replica that
      lacks it is then elected. A partition leaves about one node timeout for
      that to happen, and a crash only a moment. Waiting for every replica, or
      setting min-replicas-to-write, makes it rarer, but a cluster never
      promises that it cannot happen.
