version: 2
title: How much failure a cluster survives
seed: 1
steps:
  - say: >
      Here are six nodes: three primaries, with a replica each. To keep serving, the
      cluster needs two things. Most of the primaries must be able to reach each
      other, or nobody can be elected. And every shard, which is a primary with its
      replicas, must have a node left that holds its data.
  - ask: >
      We will crash all three primaries, one at a time, and let the cluster settle
      after each. Will it be serving at the end?
    choices: [it will, it will not]
    answer: it will

  - run: kill $1
  - wait: ready
    speed: 3
    quiet: true
  - run: kill $2
  - wait: ready
    speed: 3
    quiet: true
  - run: kill $3
  - wait: ready
    speed: 3
  - say: >
      Half of the nodes are dead, and every slot is served. Each time, two of the
      three primaries were there to vote, and the winner became a voter itself. We
      bring the dead back. They rejoin as replicas.

  - run: revive
  - wait: ready
    quiet: true
  - sleep: 5s
    speed: 10
    quiet: true
  - ask: >
      Now only two nodes crash, the primaries $4 and $5, but at the same moment.
      Their replicas are healthy. Will the cluster recover by itself?
    choices: [it will, it will not]
    answer: it will not

  - run: kill $4 $5
  - wait: state-changed
    node: $6
    rule: minority
  - sleep: 10s
    speed: 10
  - check: $1.role/$2.role == replica/replica
    means: neither replica has been elected
  - say: >
      Four nodes of six are alive, but replicas have no vote. One primary of three
      cannot mark anyone FAIL, let alone elect a successor. So never put most of the
      primaries where one fault can take them all. We bring the two back, and try
      another pair: a primary and its own replica.

  - run: revive
  - wait: ready
    speed: 3
    quiet: true
  - run: kill $6 $3
  - wait: state-changed
    node: $4
    rule: uncovered
  - sleep: 50ms
    quiet: true
  - say: >
      This time a majority is left, but nobody has the data of slots $6.slots. With
      N shards of two nodes, a second failure hits the first one's partner with a
      chance of 1 in 2N-1: here 1 in 5.

  - run: revive
  - wait: ready
    speed: 3
  - say: >
      So a cluster survives any one failure, and more if they are far enough apart or
      fall on the right nodes. Of the 15 pairs that could crash together here, 6 stop
      it: 3 pairs of primaries, and 3 whole shards. More primaries make the first
      kind rarer, and more replicas the second.
