version: 2
title: A replica looks fine to the cluster, and gets no writes
seed: 1
steps:
  - {send: CONFIG SET requirepass tulip, to: $2, hidden: true}
  - {send: CLIENT KILL TYPE replica, to: $2, hidden: true}
  - {send: SET c 1, to: $2, hidden: true, quiet: true}
  - {sleep: 3s, hidden: true, quiet: true}
  - task: >
      No node is flagged in CLUSTER NODES, but since this morning's security review, one
      replica has had none of its primary's writes. Get it back in sync, and do not undo
      the review's work.
    until: [ready, $5.replica_of == $2, $5.keys == $2.keys]
    forbid: [shortcuts]
    hints:
      - INFO replication on a replica shows its link. Its log, in the Node view, says more.
      - The console needs no password, so CONFIG GET requirepass works on $2.
      - A replica logs in to its primary with the password in its own masterauth.
    solution:
      - {send: CONFIG SET masterauth tulip, to: $5}
  - say: >
      The bus takes no password, so the cluster saw a healthy node. Replication is an
      ordinary client connection, and must log in. Set masterauth on every node,
      primaries too: after a failover they are replicas.
