version: 2
title: Swapping roles on purpose, with FORCE and TAKEOVER
seed: 1
steps:
  - let:
      a: $1
      b: replica-of:1
  - send: SET hello world
    to: $a
    expect: OK
  - say: >
      To work on a primary's machine, you first want its replica to take over,
      without a crash and without losing a write. CLUSTER FAILOVER does that. It
      is sent to the replica that is to be promoted, here $b.
    select: $b

  - send: CLUSTER FAILOVER
    to: $b
    expect: OK
  - wait: manual-failover
    node: $b
  - wait: manual-failover
    node: $a
  - wait: manual-failover
    node: $b
  - say: >
      OK only means that it has begun. $a holds back its clients' writes and says
      where its stream ends, and $b catches up to exactly there. Now the two have
      the same data, so there is nothing to lose.

  - wait: promoted
    node: $b
  - wait: ready
    quiet: true
  - send: GET hello
    to: $a
    expect: MOVED 866 *:$b
  - say: >
      Then came an ordinary election, but with no delay, and the voters were told
      not to ask for FAIL. $a is now a replica, and the clients that it held are
      sent to $b. All this needs the primary's help. What if it is dead?

  - run: kill $b
    select: $a
  - send: CLUSTER FAILOVER FORCE
    to: $a
    expect: OK
  - wait: promoted
    node: $a
    as: forced
  - check: $forced.after_ms < $cluster.node_timeout_ms
    quiet: true
  - wait: ready
    quiet: true
  - say: >
      FORCE skips the primary's part, and does not wait for the node timeout
      either. Any write that had not reached $a is lost. It still takes the votes
      of most primaries.
  - ask: >
      What if most primaries are gone, as when a data centre fails? We will crash
      two of the three at once. Their replicas are healthy.
    choices:
      - both replicas are elected
      - one is elected, and then the other
      - neither is elected
    answer: neither is elected

  - run: revive $b
    quiet: true
  - wait: ready
    quiet: true
  - let:
      c: replica-of:2
      d: replica-of:3
  - run: kill $2 $3
    select: $c
  - wait: state-changed
    node: $a
    rule: minority
  - sleep: 2s
  - check: $c.role == replica
    quiet: true
  - say: >
      $c and $d have the data, but with one primary of three left there can be no
      FAIL verdict and no election. The cluster would stay down for ever, since it
      cannot tell this from a partition with the other two alive behind it.

  - send: CLUSTER FAILOVER TAKEOVER
    to: $c
    expect: OK
  - sleep: 200ms
    quiet: true
  - send: CLUSTER FAILOVER TAKEOVER
    to: $d
    expect: OK
  - wait: ready
  - say: >
      TAKEOVER asks nobody. Each replica took the next epoch for itself, $c.config_epoch and $d.config_epoch,
      and the greater epoch wins as always. It is you who vouch that the old
      primaries are gone: if they were only cut off, both sides now take writes,
      and one side's will be thrown away.
