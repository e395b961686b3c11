version: 2
title: currentEpoch, the cluster's logical clock
seed: 1
steps:
  - let:
      away: replica-of:3
      heir: replica-of:1
      loser: replica-of:2
  - send: CLUSTER INFO
    to: $2
    lines: "*epoch*"
  - say: >
      A node keeps two epochs. Its configEpoch, which CLUSTER INFO calls my_epoch,
      dates its claim to its slots. Its currentEpoch is the greatest epoch that it has
      heard of, from anyone. Machines' clocks cannot be trusted to put events in
      order, so the cluster counts instead.
    select: $2
  - ask: >
      We cut $away off, and have $heir take over from $1. $2 only votes. Which of
      its epochs will change?
    choices: [neither, its currentEpoch, its configEpoch, both]
    answer: its currentEpoch

  - run: partition $away
  - send: CLUSTER FAILOVER
    to: $heir
  - wait: promoted
    node: $heir
    as: win
  - sleep: 100ms
    quiet: true
  - check: $2.current_epoch/$2.config_epoch == $win.epoch/2
    means: $2 has currentEpoch $2.current_epoch and configEpoch $2.config_epoch
  - check: $away.current_epoch < $win.epoch
    means: $away has currentEpoch $away.current_epoch
  - say: >
      $heir added one to its currentEpoch in order to stand. Frames carry their sender's
      currentEpoch, and a node that sees a greater one adopts it. Only the winner makes
      it a configEpoch. $away has heard nothing, so its clock is behind.

  - run: heal
  - wait: $away.current_epoch == $win.epoch
    quiet: true
  - wait: ready
    quiet: true
  - check: $away.current_epoch == $win.epoch
    means: $away has currentEpoch $away.current_epoch
  - ask: >
      One heartbeat has caught it up. Now $loser stands in epoch 8, but we lose the votes
      on their way to it. Where will the cluster's currentEpoch end?
    choices: [7, 8]
    answer: $3.current_epoch

  - run: drop auth-ack
  - send: CLUSTER FAILOVER FORCE
    to: $loser
  - wait: election-expired
    node: $loser
    speed: 3
  - sleep: 2s
    speed: 3
    quiet: true
  - run: heal
  - check: $loser.role == replica
    quiet: true
  - say: >
      Nobody won epoch $3.current_epoch, and nobody ever will: the votes in it are spent. A
      currentEpoch does not go back. A node even writes it to nodes.conf before it acts on
      it, so that a crash cannot make it forget. That is why each election has a number
      greater than those before it, and its winner's claim beats theirs.
