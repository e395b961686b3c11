# Every key of version 1 of the format.
version: 1
title: A failover
nodes: 6
replicas: 1
port: 7000
node-timeout: 1500ms
seed: 7
unformed: false
set:
  maxmemory-policy: allkeys-lru
steps:
  - let:
      a: key:hello
      b: replica-of:$a
  - send: SET hello "for $$5"
    to: $a
    expect: O*
    timeout: 1m
  - send: CONFIG GET maxmemory-policy
    to: 2
    as: policy
    quiet: true
  - say: >
      $a has slots $1.slots, and
      the policy is ${policy}.
    view: election
    select: $b
  - run: kill $a
  - sleep: 1s
    speed: 2
  - wait: promoted
    node: $b
    peer: $a
    rule: elected
    as: win
  - wait: $b.role == primary
  - wait: ready
  - check: $win.epoch > $a.config_epoch
    means: the epoch has grown
  - say: $win.node won epoch $win.epoch after a timeout of $cluster.node_timeout.
