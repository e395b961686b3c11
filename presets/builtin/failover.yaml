version: 2
title: A primary dies, and its replica is elected
seed: 1
steps:
  - let:
      old: key:hello
      heir: replica-of:key:hello
  - send: SET hello world
    to: $old
    expect: OK
  - send: WAIT 1 0
    to: $old
    quiet: true
  - say: >
      Three primaries share the slots, and each has a replica that copies its
      writes. $old holds the key hello, and $heir holds the copy. No node is in
      charge: they ping each other, and each draws its own conclusions. We will
      crash $old, and stop the clock at every decision that follows.
    select: $old

  - ask: >
      When will another node first flag $old as possibly failed?
    choices:
      - as soon as its connection to $old breaks
      - after the node timeout
      - when a client complains
    answer: after the node timeout
  - run: kill $old
  - wait: pfail
    peer: $old
    as: suspicion
  - check: $suspicion.after_ms >= 1900
    quiet: true
  - say: >
      Nobody was told of the crash. All that $suspicion.node knows is that a ping has
      gone unanswered for the node timeout, $cluster.node_timeout. It flags $old PFAIL,
      "possibly failed". That starts nothing, because the fault could be its
      own. It only mentions the suspicion in its pings, which is called gossip.
    view: beliefs
    select: $suspicion.node

  - wait: fail
    peer: $old
    rule: quorum
    as: verdict
  - sleep: 20ms
    quiet: true
  - say: >
      $verdict.node suspects $old itself, and knows that 2 of the 3 primaries lately did.
      That is a majority, so it has turned PFAIL into FAIL and told every node. This
      agreement is weak: the reports date from different moments, and the news may
      not reach everyone. So FAIL only sets off an election, which is the safe part.

  - wait: election-scheduled
    node: $heir
    view: election
    select: $heir
  - say: >
      FAIL is the signal for $heir. It does not stand at once: it waits half a
      second, for the verdict to reach every voter, and up to half a second
      more at random, so that two replicas seldom stand together. Meanwhile
      hello cannot be read or written.

  - wait: promoted
    node: $heir
    speed: 0.5
    as: win
  - wait: ready
    quiet: true
  - say: >
      Elections are numbered, and the number is called an epoch. $heir opened epoch $win.epoch and asked
      for votes. A primary has one vote in each epoch, and
      gives it only if it has marked the old primary FAIL. Two votes of three
      are a majority, so nobody else can win epoch $win.epoch.

  - say: >
      The same election as messages, with a lane for each node. Any moment can be seen
      again: [ and ] step through the events, and End returns to the present.
    view: sequence

  - send: GET hello
    to: $heir
    expect: world
    view: cluster
    select: $heir
  - say: >
      $heir now claims slots $heir.slots, and stamps the claim with the epoch that it
      won: its configEpoch, $heir.config_epoch. $old's claim had $old.config_epoch. Where two claims meet, the
      greater epoch wins, so every node has changed its map. The slots were out
      of service for about $win.after.

  - ask: >
      Now we bring $old back, with its data. What will it be?
    choices:
      - the primary again
      - a second primary of the same slots
      - a replica of $heir
    answer: a replica of $heir
  - run: revive $old
  - wait: demoted
    node: $old
  - wait: ready
    quiet: true
  - check: $old.replica_of == $heir
    quiet: true
  - say: >
      $old started from its disk, still believing that it was the primary. Its
      claim lost to epoch $win.epoch, so it gave up the slots and became $heir's replica.
      Why did $heir win? A majority agreed that $old had failed, a majority voted
      for $heir in a new epoch, and the newest epoch beats every older claim.
      Nothing was lost this time, because $heir had every write.
