package interp

import (
	"errors"
	"fmt"
	"iter"

	lua "github.com/yuin/gopher-lua"
)

// Coroutine is a Lua thread as scripts know it. It runs on a Go coroutine, and
// lasts no longer than the Run in which it started.
type Coroutine struct {
	fn      *lua.LFunction
	status  string
	depth   int          // of the VM, while its own code runs
	passed  []lua.LValue // by resume or yield, to the other
	failure *Error
	resume  func() (struct{}, bool)
	yield   func(struct{}) bool
	stop    func()
}

// The states of a coroutine.
const (
	suspended = "suspended"
	running   = "running"
	normal    = "normal"
	dead      = "dead"
)

// NewCoroutine returns a coroutine that will run fn.
func NewCoroutine(fn *lua.LFunction) *Coroutine { return &Coroutine{fn: fn, status: suspended} }

// Type implements lua.LValue.
func (*Coroutine) Type() lua.LValueType { return lua.LTThread }

func (co *Coroutine) String() string { return fmt.Sprintf("thread: %p", co) }

// Status is coroutine.status.
func (co *Coroutine) Status() string { return co.status }

// Running returns the coroutine that is running, or nil.
func (vm *VM) Running() *Coroutine { return vm.current }

// Resume runs a coroutine, and returns what it yields, returns or raises.
func (vm *VM) Resume(co *Coroutine, args []lua.LValue) (results []lua.LValue, raised lua.LValue) {
	switch {
	case co.status != suspended:
		return nil, lua.LString("cannot resume " + co.status + " coroutine")
	case vm.depth >= maxDepth:
		return nil, lua.LString(errTooDeep)
	case co.resume == nil:
		vm.start(co)
	}
	outer, depth := vm.current, vm.depth
	if outer != nil {
		outer.status = normal
	}
	vm.depth++
	vm.current, co.status, co.depth, co.passed = co, running, vm.depth, args
	_, yielded := co.resume()
	vm.current, vm.depth, co.status = outer, depth, suspended
	if outer != nil {
		outer.status = running
	}
	if !yielded {
		co.status = dead
		delete(vm.coroutines, co)
	}
	if co.failure != nil {
		return nil, co.failure.caught()
	}
	return co.passed, nil
}

func (vm *VM) start(co *Coroutine) {
	const threadSize = 40 << 10
	vm.Reserve(threadSize)
	vm.coroutines[co] = struct{}{}
	co.resume, co.stop = iter.Pull(func(yield func(struct{}) bool) {
		thread := vm.newThread()
		co.yield = yield
		if co.failure = vm.attempt(thread, co.fn, co.passed); co.failure == nil {
			co.passed = Call{vm, thread}.Args(1)
		}
	})
}

var errAbandoned = errors.New("the script has ended")

// Yield suspends the running coroutine, and returns what it is resumed with.
func (c Call) Yield(values []lua.LValue) []lua.LValue {
	co := c.current
	if co == nil || co.depth != c.depth {
		c.Raise(lua.LString("attempt to yield across metamethod/C-call boundary"))
	}
	if co.passed = values; !co.yield(struct{}{}) {
		panic(&Error{Fatal: errAbandoned})
	}
	return co.passed
}

// endCoroutines lets go of the goroutines of those that are still suspended.
func (vm *VM) endCoroutines() {
	if len(vm.coroutines) == 0 {
		return
	}
	vm.outside = false
	for co := range vm.coroutines {
		co.stop()
		co.status = dead
	}
	vm.coroutines, vm.depth = map[*Coroutine]struct{}{}, 0
}
