package interp

import (
	"fmt"
	"runtime"
	"runtime/metrics"
	"time"
)

// The limits that Lua 5.1 has too.
const (
	// MaxResults is how many values a library function may have on its stack.
	MaxResults = 8000
	// maxDepth bounds calls from Go back into Lua, as by pcall, sort or resume.
	maxDepth    = 200
	maxFrames   = 20_000
	maxUpvalues = 60
)

// The limits that keep one script from taking down every node in the process.
const (
	// MaxString is the longest string that a script can make.
	MaxString        = 512 << 20
	defaultMaxMemory = 1 << 30
	maxSlots         = 1 << 19 // of one thread's value stack
	// A Lua frame can cost Go stack, and Go does not survive an overflow. So
	// only the outermost threads get maxFrames.
	roomyThreads, maxInnerFrames = 4, 1000
)

// Work is counted in steps. An instruction is one.
const (
	bytesPerStep  = 256
	stepsPerPoll  = 512
	stepsPerWeigh = 16 * stepsPerPoll
)

// meter counts the work of one Run, and now and then checks whether it may go on.
//
// It poses as a context because gopher-lua asks its context for Done before
// each instruction, and has no other hook.
type meter struct {
	vm    *VM
	poll  func() error
	steps int
	// stride is the steps in an instruction. It grows with the longest string,
	// which one instruction may compare or hash.
	stride  int
	weighed int // steps since the heap was looked at
	// base is the heap's size before the script, and 0 until it has worked enough
	// to matter. The collector is run when the heap passes base+slack+MaxMemory.
	base, slack int
}

func (*meter) Deadline() (time.Time, bool) { return time.Time{}, false }
func (*meter) Err() error                  { return nil }
func (*meter) Value(any) any               { return nil }

func (m *meter) Done() <-chan struct{} {
	if m.steps += m.stride; m.steps >= stepsPerPoll {
		m.check(0)
	}
	return nil
}

// Work accounts for a library function's loop. It may end the script.
func (vm *VM) Work(steps int) {
	if vm.meter.steps += steps; vm.meter.steps >= stepsPerPoll {
		vm.meter.check(0)
	}
}

// Scan accounts for reading so many bytes. It may end the script.
func (vm *VM) Scan(bytes int) { vm.Work(1 + bytes/bytesPerStep) }

// Reserve accounts for bytes that are about to be allocated. It may end the script.
func (vm *VM) Reserve(bytes int) {
	m := &vm.meter
	if m.steps += 1 + bytes/bytesPerStep; m.steps >= stepsPerPoll {
		m.stride = max(m.stride, min(bytes>>16, stepsPerPoll/4))
		m.check(bytes)
	}
}

func (m *meter) check(wanted int) {
	m.weighed += m.steps
	m.steps = 0
	var err error
	m.vm.Outside(func() { err = m.poll() })
	if err != nil {
		panic(&Error{Fatal: err})
	}
	if m.weighed >= stepsPerWeigh {
		m.weighed = 0
		m.weigh(wanted)
	}
}

// weigh ends the script if the heap has grown too much since it began. Go has
// one heap, so what other nodes add meanwhile counts too. In return nothing
// escapes: not closures, not stacks, not what the script's commands store.
func (m *meter) weigh(wanted int) {
	size, limit := HeapSize(), m.vm.MaxMemory
	if m.base == 0 || size < m.base {
		m.base = size
	}
	if size+wanted-m.base <= limit+m.slack {
		return
	}
	runtime.GC()
	used := HeapSize() + wanted - m.base
	if used > limit {
		panic(&Error{Fatal: fmt.Errorf("not enough memory: a script may use %d MB", limit>>20)})
	}
	m.slack = max(0, used-limit*3/4) // or a script near the limit would do nothing but collect
}

// HeapSize returns the bytes that the whole process has in objects and stacks.
func HeapSize() int {
	samples := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}, {Name: "/memory/classes/heap/stacks:bytes"}}
	metrics.Read(samples)
	return int(samples[0].Value.Uint64() + samples[1].Value.Uint64())
}
