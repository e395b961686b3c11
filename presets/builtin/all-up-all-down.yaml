version: 2
title: Every node is running, and none will serve
seed: 1
nodes: 3
replicas: 0
steps:
  - {send: CLUSTER DELSLOTSRANGE 9000 9009, to: $1, hidden: true}
  - {send: CLUSTER DELSLOTSRANGE 9000 9009, to: $2, hidden: true}
  - {send: CLUSTER DELSLOTSRANGE 9000 9009, to: $3, hidden: true}
  - {sleep: 3s, hidden: true, quiet: true}
  - task: >
      Since last night's maintenance, every command on a key gets CLUSTERDOWN, though
      all three nodes are running. Find out why, and have every key served again. Press c
      to send the selected node commands, as you would with valkey-cli.
    until: ready
    forbid: [shortcuts]
    hints:
      - CLUSTER INFO counts the slots that have an owner. There should be 16384.
      - CLUSTER NODES lists each primary's slots. Look for a gap.
      - CLUSTER ADDSLOTSRANGE FIRST LAST makes a node claim slots that nobody has.
    solution:
      - {send: CLUSTER ADDSLOTSRANGE 9000 9009, to: $2}
  - say: >
      Ten slots had no owner, and by default that stops the whole cluster. One node's
      claim was enough: the others accept any claim to a slot that they hold to be free.
