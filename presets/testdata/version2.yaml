# Every key that version 2 of the format added.
version: 2
title: A lost replica
steps:
  - send: SUBSCRIBE news
    to: 2
    client: Ann
    quiet: true
  - ask: Which node will have the message?
    choices: [$1, $2]
    answer: $subscriber
    why: Ann is there.
  - send: PUBLISH news extra
    to: 1
    quiet: true
  - receive: Ann
    expect: message news *
    as: message
    timeout: 1m
  - let:
      subscriber: 2
  - run: kill 4
    hidden: true
  - send: CLUSTER INFO
    to: 1
    lines: cluster_size:*
    expect: cluster_size:3
    hidden: true
  - task: Make every replica run again.
    until: [ready, $1.replicas == 1, synced]
    forbid: [shortcuts, restart]
    hints: [One node is down.]
    timeout: 1m
    solution:
      - revive
      - wait: $4.known_nodes == 6
        quiet: true
  - say: Ann got "$message", with $cluster.keys keys, $cluster.problems problems and a last vote in epoch $1.last_vote_epoch.
