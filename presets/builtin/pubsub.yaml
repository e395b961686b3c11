version: 2
title: Pub/Sub, plain and sharded
seed: 1
steps:
  - send: SUBSCRIBE news
    to: $3
    client: Ann
    lines: "*"
    expect: subscribe news 1
  - say: >
      Ann has subscribed to the channel news on $3. A plain channel is not a key: it
      has no slot and no owner, so any node would have done.
    select: $3
  - ask: >
      Another client publishes to news, but on $1. PUBLISH answers with a count of
      receivers. What will happen?
    choices:
      - Ann gets it, and the count is 1
      - Ann gets it, and the count is 0
      - the publisher is sent to $3
    answer: Ann gets it, and the count is 0

  - send: PUBLISH news extra
    to: $1
    expect: 0
  - receive: Ann
    expect: message news extra
  - send: CLUSTER INFO
    to: $1
    lines: "*publish_sent*"
    expect: "*:5"
  - say: >
      $1 counts only its own subscribers. It does not know who listens elsewhere, so it
      sends the message over the bus to all five other nodes. Every node thus handles
      every message, and adding nodes makes plain Pub/Sub dearer, not faster.

  - send: SSUBSCRIBE hello
    to: $3
    client: Bob
    expect: MOVED 866 *:$1
  - send: SSUBSCRIBE hello
    to: $4
    client: Bob
    lines: "*"
    expect: ssubscribe hello 1
  - say: >
      A shard channel is hashed to a slot, just as a key is. Bob must subscribe in the
      shard that has the slot: on its primary, $1, or on a replica such as $4.
    select: $4
  - ask: To how many other nodes will $1 send a message for that channel?
    choices: [1, 2, 5]
    answer: 1

  - send: SPUBLISH hello there
    to: $1
  - receive: Bob
    expect: smessage hello there
  - send: CLUSTER INFO
    to: $1
    lines: "*publishshard_sent*"
    expect: "*:1"
  - say: >
      The message stayed within its shard, so more shards can carry more messages.
      Neither kind is stored: a subscriber that is away when a message passes never
      gets it. If that matters, write to a stream instead.
