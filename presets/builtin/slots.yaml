version: 2
title: "Where a key lives: slots, MOVED and hash tags"
seed: 1
nodes: 3
replicas: 0
steps:
  - say: >
      A cluster splits its keys among several servers, called primaries. It
      does that in two steps. A key's name is hashed to one of 16384 slots, and
      each slot belongs to one primary. Here $1 has slots $1.slots, $2 has
      $2.slots and $3 has $3.slots. Let us find the slots of two keys.

  - send: CLUSTER KEYSLOT hello
    to: $1
    expect: 866
  - send: CLUSTER KEYSLOT foo
    to: $1
    expect: 12182
  - say: >
      The slot is the CRC16 of the name, modulo 16384, so it is the same on
      every node and in every cluster, and a client can work it out by itself.
      Slot 866 is $1's, and 12182 is $3's.

  - ask: >
      We will ask $1 to store both. What will it do with foo?
    choices:
      - tell the client to ask $3
      - store it anyway
      - pass it on to $3
    answer: tell the client to ask $3
  - send: SET hello world
    to: $1
    expect: OK
  - send: SET foo bar
    to: $1
    expect: MOVED 12182 *:$3
  - say: >
      A node never passes a command on. For a slot that is not its own it does
      nothing, and answers MOVED with the owner's address. It is for the client
      to ask again there.

  - send: SET foo bar
    to: $3
    expect: OK
  - say: >
      A cluster client also remembers what MOVED told it. Once it knows the
      whole map, each command goes straight to the right node, and costs no
      more than on a single server.

  - ask: >
      What about a command with two keys? hello and foo are on different nodes.
      hello and bar are in different slots, but both on $1. Which pairs can MGET
      read?
    choices:
      - both
      - only hello and bar
      - neither
    answer: neither
  - send: MGET hello foo
    to: $1
    expect: CROSSSLOT *
  - send: MGET hello bar
    to: $1
    expect: CROSSSLOT *
  - say: >
      All the keys of one command must be in one slot. The second MGET fails
      although bar, in slot 5061, is $1's too: slots move between nodes one by
      one, so sharing a node today promises nothing about tomorrow.

  - send: CLUSTER KEYSLOT {hello}:name
    to: $1
    expect: 866
  - send: MSET {hello}:name Ada {hello}:city London
    to: $1
    expect: OK
  - say: >
      A hash tag keeps keys together. If a name has something between its first
      { and the next }, only that is hashed. These two keys share hello's slot
      for good, so they can be used in one command, transaction or script. The
      price is that one node must hold every key with that tag.

  - say: >
      So: name, slot, primary. MOVED corrects a client's map, and a hash tag
      avoids CROSSSLOT. To try your own keys, type :key {user:1}:cart, or press c
      and send the selected node a command.
