version: 2
title: A primary is dead, and its healthy replica does nothing
seed: 1
# However long the learner takes, a replica must not find its data too old.
set:
  cluster-replica-validity-factor: 0
steps:
  - {send: CONFIG SET cluster-replica-no-failover yes, to: $5, hidden: true}
  - {sleep: 2s, hidden: true, quiet: true}
  - {run: kill $2, hidden: true}
  - {wait: election-blocked, node: $5, hidden: true, quiet: true}
  - {sleep: 5s, hidden: true, quiet: true}
  - task: >
      The machine of $2 has burnt out, and the cluster is down. Its replica $5 was in
      sync, yet no election has been held. Find out why, and get the cluster serving.
    until: ready
    forbid: [shortcuts, revive, restart]
    hints:
      - Ask another node for CLUSTER NODES, and read all the flags of $5.
      - Try CONFIG GET cluster-replica-* on $5.
    solution:
      - {send: CONFIG SET cluster-replica-no-failover no, to: $5}
  - say: >
      cluster-replica-no-failover keeps a replica from ever standing by itself, which
      suits one in a distant data centre. Turning it off lets the election go ahead.
      CLUSTER FAILOVER FORCE works too, and leaves the setting as it is.
