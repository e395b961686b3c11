version: 2
title: Reading CLUSTER NODES
seed: 1
nodes: 3
replicas: 0
steps:
  - run: add-node --replica-of 1
    quiet: true
  # Ready does not wait for every link of the bus.
  - sleep: 1s
    quiet: true
  - send: CLUSTER NODES
    to: $1
    lines: "*myself*"
    expect: $1.id *:$1@$1.bus_port myself,master - * 1 connected 0-5460
  - say: >
      CLUSTER NODES has a line for each node. This is $1's line about itself. It starts
      with the ID, which outlasts restarts and changes of address, and then the address,
      with the bus port after the @. Next come the flags, where master means primary. The
      last three fields are its configEpoch, the state of the link, and its slots.

  - send: CLUSTER NODES
    to: $1
    lines: $4.id *
    expect: "* slave $1.id * 1 connected"
  - say: >
      slave means replica, and the next field is its primary's ID, where a primary has a
      dash. Then come two times, in milliseconds: when the ping that is still unanswered
      was sent, or 0, and when the last pong came. A replica shows its primary's
      configEpoch, and no slots.
    select: $4

  - send: CLUSTER SETSLOT 866 MIGRATING $2
    to: $1
  - send: CLUSTER NODES
    to: $1
    lines: "*myself*"
    expect: "* 0-5460 [866->-$2.id]"
  - send: CLUSTER SETSLOT 866 STABLE
    to: $1
    quiet: true
  - say: >
      A slot that is open for a move stands in brackets, with ->- on the side that gives
      it and -<- on the side that takes it. A node shows that only in its own line, so
      to find an open slot you must ask every node.
    select: $1
  - ask: >
      We cut the link between $1 and $2, and wait. Then we ask $1 and $3 about $2.
      Which of them will flag it?
    choices: [both, only $1, neither]
    answer: only $1

  - run: partition $1 $2 --link
  - wait: pfail
    node: $1
    peer: $2
    quiet: true
  - send: CLUSTER NODES
    to: $1
    lines: $2.id *
    expect: "* master,fail? *"
  - send: CLUSTER NODES
    to: $3
    lines: $2.id *
    expect: "* master - *"
  - say: >
      fail? is PFAIL. The output is one node's beliefs and not the cluster's state, so
      when something is odd, ask several nodes and compare.

  - run: heal
    quiet: true
  - run: kill $4
  - wait: fail
    node: $1
    peer: $4
  - send: CLUSTER NODES
    to: $1
    lines: $4.id *
    expect: "* slave,fail * disconnected"
  - say: >
      fail without the question mark is FAIL. A dead node keeps its line until it is
      forgotten. You may also meet handshake, for a node that has yet to answer a MEET,
      and noaddr, for one whose address is not known.
