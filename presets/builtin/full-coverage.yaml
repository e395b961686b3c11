version: 2
title: Why one dead shard stops the whole cluster, and how to change that
seed: 1
nodes: 3
replicas: 0
steps:
  - send: SET hello world
    to: $1
    expect: OK
  - say: >
      These three primaries have no replicas, so if one dies, nobody can take its
      slots. hello is on $1.
    select: $3
  - ask: >
      We will crash $3, which has nothing to do with hello. A few seconds later,
      will $1 still serve that key?
    choices:
      - it will
      - it will not
    answer: it will not

  - run: kill $3
  - send: GET hello
    to: $1
    expect: world
  - wait: state-changed
    node: $1
    rule: uncovered
  - send: GET hello
    to: $1
    expect: CLUSTERDOWN *
  - say: >
      At first $1 served on. But once $3 was marked FAIL, a third of the slots had
      no working primary, and now $1 refuses even its own keys. By default a
      cluster would rather be plainly down than quietly lack part of its data.

  - send: CONFIG SET cluster-require-full-coverage no
    to: $1
  - send: CONFIG SET cluster-require-full-coverage no
    to: $2
  - wait: $1.cluster_ok == true
    quiet: true
  - wait: $2.cluster_ok == true
    quiet: true
  - send: GET hello
    to: $1
    expect: world
  - say: >
      Each node decides for itself, so the setting goes on each. With it off, the
      slots that have a primary are served, and only $3's keys are out of reach.
      That suits a cache.
  - ask: >
      Now we crash $2 as well. With that setting off, will $1 go on serving its own
      slots?
    choices:
      - it will
      - it will not
    answer: it will not

  - run: kill $2
    select: $2
  - wait: state-changed
    node: $1
    rule: minority
  - send: GET hello
    to: $1
    expect: CLUSTERDOWN *
  - say: >
      This is a different rule: $1 cannot reach most of the primaries. For all
      it knows they are alive and are replacing it, and what it took now would be
      lost. No setting lets it take writes, but one lets it answer reads.

  - send: CONFIG SET cluster-allow-reads-when-down yes
    to: $1
    select: $1
  - send: GET hello
    to: $1
    expect: world
  - send: SET hello again
    to: $1
    expect: CLUSTERDOWN *
  - say: >
      Such reads may be stale, if $1 has been replaced. Here it has not been, and
      the other two have only crashed, so we bring them back.

  - run: revive
  - wait: ready
    speed: 2
  - say: >
      So CLUSTERDOWN has two causes. Slots without a working primary stop a node
      only if it requires full coverage. Being in a minority always stops its
      writes.
