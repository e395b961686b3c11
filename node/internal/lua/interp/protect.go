package interp

import (
	"fmt"

	lua "github.com/yuin/gopher-lua"
)

// Error is how a script failed.
type Error struct {
	// Value is what was raised, unless the error is fatal.
	Value lua.LValue
	// Fatal is why the script was ended from outside. pcall does not catch that.
	Fatal error
	// Chunk and Line are where in Lua code it happened. Line is 0 if that is not known.
	Chunk string
	Line  int
}

// Run calls fn and returns its first result. It calls poll every few
// microseconds of work, and ends the script if that returns an error.
func (vm *VM) Run(poll func() error, fn *lua.LFunction, args ...lua.LValue) (lua.LValue, *Error) {
	vm.meter = meter{vm: vm, poll: poll, stride: 1}
	defer vm.endCoroutines()
	thread, failure := vm.protect(fn, args)
	if failure != nil {
		return nil, failure
	}
	result := thread.Get(1)
	thread.SetTop(0)
	return result, nil
}

// Outside runs code that is no part of Lua, so that a panic in it is not
// mistaken for the script's error.
func (vm *VM) Outside(f func()) {
	vm.outside = true
	f()
	vm.outside = false
}

// Try calls fn and pushes its results, or returns what it raised.
func (c Call) Try(fn lua.LValue, args ...lua.LValue) (raised lua.LValue) {
	if c.depth >= maxDepth {
		return lua.LString(errTooDeep)
	}
	c.depth++
	thread, failure := c.protect(fn, args)
	c.depth--
	if failure != nil {
		return failure.caught()
	}
	thread.XMoveTo(c.thread, thread.GetTop())
	return nil
}

func (e *Error) caught() lua.LValue {
	if e.Fatal != nil {
		panic(e)
	}
	return e.Value
}

const errTooDeep = "C stack overflow"

// Invoke calls fn and returns its first result.
func (c Call) Invoke(fn lua.LValue, args ...lua.LValue) lua.LValue {
	if c.depth >= maxDepth {
		c.Raise(lua.LString(errTooDeep))
	}
	c.Work(1)
	c.depth++
	c.call(fn, args, 1)
	c.depth--
	result := c.thread.Get(-1)
	c.thread.Pop(1)
	return result
}

func (c Call) call(fn lua.LValue, args []lua.LValue, results int) {
	if fn.Type() != lua.LTFunction && c.Metafield(fn, "__call").Type() != lua.LTFunction {
		c.Raise(lua.LString(misuse("call", variable{}, fn.Type().String())))
	}
	c.thread.Push(fn)
	c.Return(args...)
	c.thread.Call(len(args), results)
}

// protect calls fn on a thread of its own, and leaves the results there. The
// outermost threads are used again, unless they have failed.
func (vm *VM) protect(fn lua.LValue, args []lua.LValue) (*lua.LState, *Error) {
	var thread *lua.LState
	kept := vm.depth < len(vm.threads)
	if kept {
		thread, vm.threads[vm.depth] = vm.threads[vm.depth], nil
	}
	if thread == nil {
		thread = vm.newThread()
	}
	if failure := vm.attempt(thread, fn, args); failure != nil {
		return nil, failure
	}
	if kept {
		vm.threads[vm.depth] = thread
	}
	return thread, nil
}

func (vm *VM) newThread() *lua.LState {
	vm.root.Options.CallStackSize = maxFrames
	if vm.depth >= roomyThreads {
		vm.root.Options.CallStackSize = maxInnerFrames
	}
	thread, _ := vm.root.NewThread()
	thread.SetContext(&vm.meter)
	thread.Panic = func(*lua.LState) { Call{vm, thread}.explain() }
	return thread
}

func (vm *VM) attempt(thread *lua.LState, fn lua.LValue, args []lua.LValue) (failure *Error) {
	c, depth := Call{vm, thread}, vm.depth
	defer func() {
		if !vm.outside {
			if reason := recover(); reason != nil {
				vm.depth, failure = depth, c.failure(reason)
			}
		}
	}()
	c.call(fn, args, lua.MultRet)
	return nil
}

// failure makes an Error of a panic, while the thread still has its frames.
func (c Call) failure(reason any) *Error {
	at := c.luaFrame()
	failure, ours := reason.(*Error)
	switch {
	case ours:
	case reason == "lua callstack overflow":
		failure = &Error{Value: lua.LString(at.where() + "stack overflow")}
	default:
		failure = &Error{Fatal: fmt.Errorf("the Lua interpreter failed, which is a bug in shardlab: %v", reason)}
	}
	if failure.Line == 0 && at.fn != nil {
		failure.Chunk, failure.Line = at.fn.Proto.SourceName, at.site().line
	}
	// Raising is the one way to have the upvalues closed, for closures that live on.
	c.thread.Panic = func(*lua.LState) {}
	c.thread.Error(lua.LString(""), 0)
	return failure
}
