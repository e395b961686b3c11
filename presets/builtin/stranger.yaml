version: 2
title: A rebuilt machine is not taken back
seed: 1
steps:
  - {send: CLUSTER MYID, to: $4, as: old, hidden: true, quiet: true}
  - {send: CLUSTER RESET HARD, to: $4, hidden: true}
  # The links of its earlier self go, as they would with the machine.
  - {run: kill $4, hidden: true, quiet: true}
  - {run: revive $4 --no-wait, hidden: true, quiet: true}
  - {sleep: 6s, hidden: true, quiet: true}
  - task: >
      The machine of $4, which was the replica of $1, has been rebuilt. It runs at its old
      address, but the cluster does not take it back. Make it $1's replica again, and
      leave no dead entry in CLUSTER NODES.
    until: [$4.replica_of == $1, $cluster.problems == 0, ready]
    forbid: [shortcuts]
    hints:
      - Compare CLUSTER MYID on $4 with what CLUSTER NODES on $1 lists.
      - To the cluster it is a new node. It needs CLUSTER MEET HOST PORT, and then CLUSTER REPLICATE.
      - CLUSTER FORGET takes the old ID. Here its first six characters will do.
    solution:
      - {send: CLUSTER MEET $1.host $1, to: $4}
      - {wait: $4.known_nodes >= 6, quiet: true}
      - {send: CLUSTER REPLICATE $1, to: $4}
      - {send: CLUSTER FORGET $old, to: $1}
  - say: >
      A node is its ID, not its address, and the ID lives in nodes.conf. A server that has
      lost that file is a stranger, while its old self stays in every table until it is
      forgotten. So keep nodes.conf on a disk that outlives the container.
