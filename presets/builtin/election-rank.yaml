version: 2
title: Why the replica with the most data wins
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
      primary: $1
      behind: $4
      ahead: $5
  - say: >
      $primary has two replicas, $behind and $ahead. If it dies, the better heir is the
      one that has more of its writes. A replica measures that by its offset:
      how many bytes of its primary's stream of writes it has applied. We will
      make $behind miss a write, by cutting it off for a moment.
    select: $behind

  - run: partition $behind
  # A link that is kept would deliver the write when the network is mended.
  - send: CLIENT KILL TYPE master
    to: $behind
    expect: 1
    quiet: true
  - send: SET hello latest
    to: $primary
    expect: OK
  - send: WAIT 1 0
    to: $primary
    quiet: true
  - wait: $behind.replication_offset < $ahead.replication_offset
    quiet: true
  - say: >
      $ahead is at offset $ahead.replication_offset, and $behind is still at $behind.replication_offset. Now $primary crashes
      before $behind can catch up, and the network is mended. Both replicas are
      healthy, and both will want the job.
  - ask: >
      What will make $ahead the likely winner?
    choices:
      - it asks for votes sooner
      - the voters compare the two offsets
      - $behind is not allowed to stand
    answer: it asks for votes sooner

  - run: kill $primary
  - run: heal
  - wait: election-scheduled
    node: $ahead
    view: election
    quiet: true
  - wait: election-scheduled
    node: $behind
    quiet: true
  - sleep: 100ms
    quiet: true
  - check: $behind.keys == 0
    quiet: true
  - check: $ahead.rank == 0
    quiet: true
  - check: $behind.rank == 1
    quiet: true
  - say: >
      $primary is FAIL, and the replicas have told each other their offsets. A
      replica's rank is the number of its rivals that have more data: 0 for
      $ahead, 1 for $behind. With equal offsets, the smaller node ID ranks first. Each
      waits 0.5 to 1 s before it asks for votes, and a whole second more for each
      step of its rank.

  - wait: promoted
    node: $ahead
    as: win
    speed: 0.5
  - wait: following
    node: $behind
    peer: $ahead
  - wait: ready
    quiet: true
  - say: >
      $ahead asked first and won epoch $win.epoch. $behind heard of that while it was still
      waiting, so it never asked, and follows the winner.

  - send: GET hello
    to: $ahead
    expect: latest
    view: cluster
  - say: >
      The write survived. Note that the voters never compared the two: they vote
      for the first replica that asks. The head start is all that favours the
      best one, so had $ahead been slow or out of reach, $behind would have won and
      the write would be gone.
