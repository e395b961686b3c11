version: 2
title: Taking a node out, with FORGET and RESET
seed: 1
nodes: 3
replicas: 0
steps:
  - run: add-node --replica-of 1
    quiet: true
  - send: SET hello world
    to: $1
  - send: WAIT 1 0
    to: $1
    quiet: true
  - say: >
      We want to retire the replica $4. Turning it off would not do: the others would
      list it as failed, and dial it, for ever. CLUSTER FORGET takes a node out of one
      node's table. It wants an ID, for which shardlab lets you type any name of a node.
    select: $4
    view: beliefs
  - ask: >
      We tell only $2 to forget $4. But $1 and $3 still know it, and they gossip.
      Who will list $4 a moment later?
    choices:
      - all three, since gossip brings it back
      - $1 and $3
      - none of the three
    answer: none of the three

  - send: CLUSTER FORGET $4
    to: $2
  - wait: forgot
    node: $1
    rule: gossip
    quiet: true
  - wait: $1.known_nodes/$2.known_nodes/$3.known_nodes == 3/3/3
    quiet: true
  - check: $1.known_nodes == 3
    means: $1 and $3 have forgotten it too
  - say: >
      For 60 seconds $2 ignores gossip about that ID, and its heartbeats pass the ban on,
      so the others forget it too. Servers before version 7.2 did not pass it on: you had
      that minute to tell every node. A node that is away for the whole minute can still
      bring the forgotten one back.

  - check: $4.known_nodes/$4.keys == 4/1
    means: $4 still lists all four nodes, and has a copy of hello
  - say: >
      Nobody has told $4. It takes itself for a member, and a client that asks it will
      get a map. CLUSTER RESET is the other half: it makes a node forget the cluster.

  - send: CLUSTER MYID
    to: $4
    as: id
    quiet: true
  - send: CLUSTER RESET
    to: $4
  - check: $4.known_nodes/$4.keys/$4.role/$4.id == 1/0/primary/$id
    means: $4 is an empty primary that knows nobody, with the same ID
  - send: CLUSTER RESET HARD
    to: $4
  - check: $4.id != $id
    means: its ID now starts with $4.short_id, and its currentEpoch is $4.current_epoch
  - say: >
      A reset drops the slots, the other nodes and a replica's data. HARD also draws a
      new ID and sets the epochs to 0, so that the server can join any cluster as a new node.
    view: cluster
  - ask: What if you send CLUSTER RESET to $1, by mistake?
    choices:
      - its keys are deleted
      - it refuses
    answer: it refuses

  - send: CLUSTER RESET
    to: $1
    expect: ERR *containing keys
  - say: >
      A primary that holds keys will not be reset. So to retire a primary, move its slots
      away, give its replicas another primary, and only then forget it and reset it.
