package app_test

import (
	"testing"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/slot"
	"github.com/shardlab/shardlab/sandbox"
)

func TestAnAtomicReshardIsShown(t *testing.T) {
	u, slots := newUser(t), []slot.Range{{0, 499}}
	u.resize(80, 24)
	u.Reshard = &sandbox.ReshardStatus{From: []int{30001}, To: []int{30002}, Slots: slots, Held: true, Atomic: true}
	u.Migrations = []sandbox.Migration{{From: 30001, To: 30002, Slots: slots, Stage: node.MigrationStreaming, Held: true, KeysCopied: 36}}
	u.refresh()
	u.sees(`30002 +primary .* ⇄500`)
	u.sees(`Reshard +500 slots held on the way to 30002`)
	u.sees(`Migration 0-499 from 30001 to 30002: streaming, held; 36 keys copied`)

	u.Migrations = nil
	u.refresh()
	u.sees(`Reshard +500 slots yet to move to 30002. :reshard --finish or --abort`)
	u.doesNotSee("⇄")
}
