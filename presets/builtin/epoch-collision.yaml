version: 2
title: Two claims with the same epoch, and how the tie is broken
seed: 1
nodes: 2
unformed: true
steps:
  - send: CLUSTER ADDSLOTSRANGE 0 16383
    to: $1
  - send: CLUSTER ADDSLOTSRANGE 0 16383
    to: $2
  - wait: $1.cluster_ok == true
    quiet: true
  - wait: $2.cluster_ok == true
    quiet: true
  - say: >
      Of two claims to a slot, the greater configEpoch wins. An election always
      gives its winner an epoch of its own. But new nodes all start at 0, and
      resharding and TAKEOVER take an epoch without a vote, so two primaries can
      end up with the same one. Here is the worst case: two strangers, both at
      epoch 0, and each claims every slot.

  - send: SET hello from-$1
    to: $1
    expect: OK
  - send: SET hello from-$2
    to: $2
    expect: OK
  - say: >
      Each even has its own value for hello. If they meet, neither claim beats the
      other, and with no further rule they would disagree for ever. The only other
      thing that they can compare is their node IDs, which are random: $1's starts
      with $1.short_id, and $2's with $2.short_id.
  - ask: >
      They are about to meet. Which will keep the slots?
    choices:
      - $1
      - $2
      - each will keep half
    answer: $winner

  - send: CLUSTER MEET $2.host $2
    to: $1
  - wait: epoch-collision
    as: collision
  - let:
      winner: $collision.node
      loser: $collision.peer
  - say: >
      When a primary sees its own configEpoch on another, the one with the smaller
      ID takes the next epoch, and the other does nothing. Both can tell which
      is which, so no vote is needed. $winner.short_id comes before $loser.short_id, so $winner
      has moved to epoch $collision.epoch.
    select: $winner

  - wait: demoted
    node: $loser
  - wait: ready
    quiet: true
  - send: GET hello
    to: $winner
    expect: from-$winner
  - say: >
      Now the usual rule works. $loser has lost every slot, so it follows $winner, and
      its own hello is gone. The tie-break makes the nodes agree, but it knows
      nothing of whose data is better. Most collisions are between primaries with
      different slots, and there it only changes a number.
