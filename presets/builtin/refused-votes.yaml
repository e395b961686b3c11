version: 2
title: Why a primary refuses its vote
seed: 1
nodes: 5
replicas: 0
# The second replica must not wander off to a primary that has none.
set:
  cluster-migration-barrier: 2
steps:
  - run: add-node --replica-of 1
    quiet: true
  - run: add-node --replica-of 1
    quiet: true
  - say: >
      A voter does not pick the best candidate. It runs down a short list of reasons
      to refuse, and votes if none applies. Here are five primaries, so it takes three
      votes to replace $1. We will cut $1 off from every node but $5, and lose
      all FAIL messages on the way.
    select: $5
  - ask: >
      So $5 can still reach $1 when a replica asks to replace it. What will $5 do?
    choices:
      - vote, since most primaries hold $1 failed
      - refuse
      - veto the election
    answer: refuse

  - run: drop fail
  - run: partition $1 $2,$3,$4,$6,$7 --link
  - wait: vote-denied
    node: $5
    rule: primary-not-failed
    view: election
  - wait: promoted
    peer: $1
    as: first
  - sleep: 50ms
    quiet: true
  - say: >
      A primary votes only if it has marked the candidate's primary FAIL itself, or
      the failover is a manual one. That keeps a replica from unseating a healthy
      primary. But a refusal is only silence, and three other votes were enough.

  - run: heal
    view: cluster
  - wait: ready
    speed: 3
    quiet: true
  - sleep: 10s
    speed: 10
    quiet: true
  - ask: >
      Now $first.node crashes. The voters will back the first replica that asks, but we
      lose their votes on the way. About a second later the other replica asks, in a
      newer epoch. Will it get their votes?
    choices:
      - yes, since each epoch has a vote of its own
      - no, not yet
    answer: no, not yet

  - run: drop auth-ack
  - run: kill $first.node
    view: election
  - wait: vote-granted
    node: $2
    quiet: true
  - wait: vote-denied
    node: $2
    rule: voted-recently
  - sleep: 50ms
    quiet: true
  - say: >
      After a vote to replace a primary, a voter gives no other for that primary for
      two node timeouts. For all it knows the first candidate has won, and needs time
      to say so. Safety does not rest on this rule. It only spares the shard a second
      failover. We mend the network, and wait for the next try.

  - run: heal
  - wait: promoted
    speed: 4
  - wait: ready
    quiet: true
  - say: >
      A replica can be refused for three more reasons. The voter has voted in that epoch
      already. Or the request's epoch is older than the voter's own. Or the candidate
      claims slots that the voter knows to have an owner with a greater configEpoch,
      which shows that it has missed a failover or a resharding.
