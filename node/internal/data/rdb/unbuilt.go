package rdb

import (
	"errors"
	"fmt"
)

// ErrNotBuilt says that a value is of a type which the real server has and a node lacks.
var ErrNotBuilt = errors.New("which shardlab does not implement")

// vectorSetModule is "vectorset", six bits to a letter. Ten bits of version follow it in a module's ID.
const vectorSetModule = 0xbde72da2bb1eb400 >> 10

// refuse fails on a type that cannot be read, and names it if it can.
func (d *decoder) refuse(valueType byte) {
	switch {
	case valueType == typeArray && d.config.Flavor.HasCommand("arset"):
		d.fail(fmt.Errorf("it holds an array, %w", ErrNotBuilt))
	case valueType == typeModule && d.config.Flavor.HasCommand("vadd") && d.uint()>>10 == vectorSetModule:
		d.fail(fmt.Errorf("it holds a vector set, %w", ErrNotBuilt))
	case valueType == typeModule, valueType == typeDraftModule:
		d.fail(errModule)
	default:
		d.failf("unknown value type %d", valueType)
	}
}
