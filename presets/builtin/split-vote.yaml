version: 2
title: Two candidates, one vote each, and no winner
seed: 1
nodes: 3
replicas: 0
# Long enough that no link is given up during the short partition.
node-timeout: 5s
# The second replica must not wander off to a primary that has none.
set:
  cluster-migration-barrier: 2
steps:
  - run: add-node --replica-of 1
    quiet: true
  - run: add-node --replica-of 1
    quiet: true
  - let:
      primary: $1
      a: $4
      b: $5
  - say: >
      $primary has two replicas, $a and $b. To replace it, one of them needs the
      votes of 2 of the 3 primaries. The dead one counts but cannot vote, so
      the winner needs both $2 and $3. What if each gets one?

  - run: kill $primary
  - wait: fail
    peer: $primary
    rule: quorum
    speed: 2
    view: election
  - sleep: 100ms
    quiet: true
  - say: >
      Both replicas are waiting their turn. Their different delays are there to
      prevent a tie: the first one's request tells the other that the epoch is
      taken. A tie needs each to ask before it has heard the other. That is
      rare, so we arrange it: for a moment, $a reaches only $2, and $b $3.

  - run: partition $a,$2
  - wait: vote-granted
    as: first
  - wait: vote-granted
    as: second
  - sleep: 100ms
    quiet: true
  - check: $first.peer != $second.peer
    quiet: true
  - check: $first.epoch == $second.epoch
    quiet: true
  - say: >
      Each added one to the latest epoch that it knew, so both stand in epoch
      $first.epoch, and each has one vote.
  - ask: >
      Now we mend the network, and the two requests that were held up arrive. What
      will the voters do?
    choices:
      - ignore them, so that neither wins
      - vote again, so that both win
      - switch to the replica with more data
    answer: ignore them, so that neither wins

  - run: heal
  - wait: vote-denied
    rule: already-voted
  - wait: vote-denied
    rule: already-voted
  - say: >
      A primary votes once in an epoch, and writes that to disk first, so not even
      a restart gives it a second vote. This is what makes two winners
      impossible. The price is that there may be none. A refusal is not even
      sent, so the candidates can only wait. We speed the clock up.

  - wait: election-expired
    speed: 5
  - wait: election-expired
    speed: 5
  - say: >
      Each gave up after two node timeouts. It may stand again four node timeouts
      after it first asked, when the voters are free to back someone else. All
      this while, $primary's slots are out of service.

  - wait: promoted
    peer: $primary
    as: win
    speed: 5
  - check: $win.epoch > $first.epoch
    quiet: true
  - wait: ready
    quiet: true
  - say: >
      A new epoch gives every primary a new vote, and this time $win.node was heard by
      both before its rival asked. A split vote costs time, here about four node
      timeouts, but never safety.
