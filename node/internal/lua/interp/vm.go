// Package interp makes a confined Lua 5.1 out of gopher-lua.
//
// gopher-lua parses, compiles and runs the code. It has no read-only tables and
// no limits, and departs from Lua 5.1 in ways that scripts meet, so this package
// stands around it:
//
//   - The syntax tree is rewritten, so that the operators that differ become
//     calls of Go functions (operators.go), and so that the statements which it
//     compiles wrongly do not occur (rewrite*.go).
//   - Tables are used only through Get, Set and Next, which keep large integer
//     keys out of the array part (table.go).
//   - Each protected call has a Lua thread to itself, since an error in
//     gopher-lua closes the upvalues of every frame on its thread (protect.go).
//   - Its errors are put into Lua's words (explain.go).
//
// A VM starts with no globals. The libraries are in the packages beside this one.
package interp

import (
	"crypto/rand"
	"maps"
	"slices"

	lua "github.com/yuin/gopher-lua"
)

// VM is one Lua world. It is not for concurrent use.
type VM struct {
	// Globals is the environment of the code that Compile returns.
	Globals *lua.LTable
	// MaxMemory is how many bytes one Run may add to the heap.
	MaxMemory int

	root       *lua.LState               // runs nothing: threads are made from it
	threads    [roomyThreads]*lua.LState // by depth
	depth      int
	outside    bool
	frozen     map[*lua.LTable]bool
	marker     string // starts the string constants that stand for operators
	operators  map[string]*lua.LFunction
	stringMeta *lua.LTable // as scripts see it
	meter      meter
	coroutines map[*Coroutine]struct{} // started and not finished
	current    *Coroutine
}

// Func is a Lua function written in Go. It returns how many results it has pushed.
type Func func(Call) int

// Library is a set of functions, by name.
type Library map[string]Func

// New returns a VM with no globals.
func New() *VM {
	const firstSlots, slotStep = 128, 8 << 10
	root := lua.NewState(lua.Options{
		SkipOpenLibs: true, MinimizeStackMemory: true, CallStackSize: 1,
		RegistrySize: firstSlots, RegistryGrowStep: slotStep, RegistryMaxSize: maxSlots,
	})
	vm := &VM{
		Globals: root.G.Global, MaxMemory: defaultMaxMemory, root: root, marker: rand.Text(),
		frozen: map[*lua.LTable]bool{}, coroutines: map[*Coroutine]struct{}{},
	}
	vm.meter.vm = vm
	vm.defineOperators()
	return vm
}

// Function makes a Lua value of f.
func (vm *VM) Function(f Func) *lua.LFunction {
	return vm.root.NewFunction(func(thread *lua.LState) int { return f(Call{vm, thread}) })
}

// Define puts functions into a table, in the order of their names, and returns the table.
func (vm *VM) Define(t *lua.LTable, functions Library) *lua.LTable {
	for _, name := range slices.Sorted(maps.Keys(functions)) {
		t.RawSetString(name, vm.Function(functions[name]))
	}
	return t
}

// Freeze makes a table read-only to scripts, with its metatable and the tables in it.
func (vm *VM) Freeze(value lua.LValue) {
	t, ok := value.(*lua.LTable)
	if !ok || vm.frozen[t] {
		return
	}
	vm.frozen[t] = true
	vm.Freeze(t.Metatable)
	for _, field := range All(t) {
		vm.Freeze(field)
	}
}

// SetStringMethods says where the methods of strings are found.
func (vm *VM) SetStringMethods(methods *lua.LTable) {
	vm.stringMeta = Record("__index", methods)
	vm.Freeze(vm.stringMeta)
	// gopher-lua would read "010" as 8, but it asks the metatable first.
	hidden := Record("__index", methods)
	for event, apply := range arithmetic {
		hidden.RawSetString(event, vm.Function(func(c Call) int { return c.arithmetic(event, apply) }))
	}
	vm.root.SetMetatable(lua.LString(""), hidden)
}

// Metatable returns a value's metatable, or nil.
func (vm *VM) Metatable(value lua.LValue) *lua.LTable {
	var meta lua.LValue
	switch value := value.(type) {
	case lua.LString:
		return vm.stringMeta
	case *lua.LTable:
		meta = value.Metatable
	case *lua.LUserData:
		meta = value.Metatable
	}
	t, _ := meta.(*lua.LTable)
	return t
}

// Metafield returns a field of a value's metatable, or LNil.
func (vm *VM) Metafield(value lua.LValue, name string) lua.LValue {
	if meta := vm.Metatable(value); meta != nil {
		return meta.RawGetString(name)
	}
	return lua.LNil
}
