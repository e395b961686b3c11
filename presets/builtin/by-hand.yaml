version: 2
title: Forming a cluster with four commands
seed: 1
nodes: 4
unformed: true
steps:
  - send: SET hello world
    to: $1
    expect: CLUSTERDOWN *
  - say: >
      These four servers have just started in cluster mode. Each has made up a
      node ID, and is an empty primary that knows no other node and serves no
      key. We will do by hand what valkey-cli --cluster create does. First, three
      of them need slots.

  - send: CLUSTER ADDSLOTSRANGE 0 5460
    to: $1
  - send: CLUSTER ADDSLOTSRANGE 5461 10922
    to: $2
  - send: CLUSTER ADDSLOTSRANGE 10923 16383
    to: $3
  - say: >
      ADDSLOTSRANGE, like ADDSLOTS, only makes a node claim slots in its own map.
      Nobody checks the claims against each other: it is for you to hand out all
      16384, each once. So far each node knows only its own third.
    view: beliefs

  - send: CLUSTER SET-CONFIG-EPOCH 1
    to: $1
    view: cluster
  - send: CLUSTER SET-CONFIG-EPOCH 2
    to: $2
  - send: CLUSTER SET-CONFIG-EPOCH 3
    to: $3
  - say: >
      A claim carries a number, its configEpoch, and where two claims meet the
      greater wins. So no two primaries should have the same. They would sort
      that out by themselves, but numbering them is quicker. It is allowed only
      now, while a node knows no other.

  - send: CLUSTER MEET $2.host $2
    to: $1
    view: beliefs
  - wait: met
    node: $1
    peer: $2
  - sleep: 200ms
    quiet: true
  - say: >
      MEET makes two nodes trust each other. They talk over the cluster bus, on
      their ports plus 10000, and each heartbeat carries its sender's slots, so
      these two now know two thirds of the map.
  - ask: >
      How many more MEETs does it take until all four nodes know each other?
    choices:
      - 2
      - 5
      - 11
    answer: 2

  - send: CLUSTER MEET $3.host $3
    to: $1
  - send: CLUSTER MEET $4.host $4
    to: $1
  - wait: ready
    quiet: true
  - sleep: 1s
    quiet: true
  - say: >
      Heartbeats also carry gossip about other nodes, and a node trusts those
      that its friends tell it of. $2 and $3 were never introduced, yet all four
      know each other, every slot has an owner, and the cluster is up.

  - send: CLUSTER REPLICATE $1.id
    to: $4
    view: cluster
    select: $4
  - wait: synced
    node: $4
  - wait: ready
    quiet: true
  - send: SET hello world
    to: $1
    expect: OK
  - say: >
      REPLICATE turns an empty node into a replica. It takes a node ID, so it must
      come after MEET. That is all there is to it: slots, epochs, MEET, REPLICATE.
      To do it yourself: shardlab up unformed.
