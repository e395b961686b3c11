package main

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"reflect"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/shardlab/shardlab/"

func goList(t *testing.T, args ...string) []string {
	t.Helper()
	list := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...)
	list.Stderr = os.Stderr
	out, err := list.Output()
	check(t, err)
	return strings.Fields(string(out))
}

// publicPackages returns those that users can import, as the compiler sees them.
func publicPackages(t *testing.T) (packages []*types.Package) {
	t.Helper()
	paths := slices.DeleteFunc(goList(t, "-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, module+"..."), isInternal)
	exports := goList(t, append([]string{"-export", "-f", "{{.Export}}"}, paths...)...)
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exports[slices.Index(paths, path)])
	})
	for _, path := range paths {
		pkg, err := compiled.Import(path)
		check(t, err)
		packages = append(packages, pkg)
	}
	return packages
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

func nameOf(object types.Object) string {
	if object.Pkg() == nil {
		return object.Name()
	}
	return strings.TrimPrefix(object.Pkg().Path(), module) + "." + object.Name()
}

func TestTheAPIListNoticesWhatBreaksPrograms(t *testing.T) {
	const inner = "type Moved struct{ N int `json:\"n\"` }; func (Moved) M(*Moved) {}"
	const before = "type T struct{ N int `json:\"n\"` }; func (T) M(t *T) {}; const C = 1; type I interface{ M() }"
	describe := func(source string, released []string) []string {
		hidden := typeCheck(t, "p/internal/inner", "package inner; "+inner, nil)
		return describeAPI([]*types.Package{typeCheck(t, "p", `package p; import "p/internal/inner"; var _ inner.Moved; `+source, hidden)}, released)
	}
	released := describe(before, nil)
	for _, edit := range []struct {
		old, new string
		breaks   bool
	}{
		{"type T struct{ N int `json:\"n\"` }; func (T) M(t *T) {}", "type T = inner.Moved; type A = T", false},
		{"struct{", "struct{ More string;", false},
		{"t *T", "renamed *T", false},
		{"struct{", "struct{ More []string;", true},
		{"N int", "N int64", true},
		{`"n"`, `"m"`, true},
		{`"n"`, `"n,omitempty"`, true},
		{"(T) M", "(*T) M", true},
		{"t *T", "t ...*T", true},
		{"C = 1", "C = 2", true},
		{"M() }", "M(); More() }", true},
	} {
		now := describe(strings.Replace(before, edit.old, edit.new, 1), released)
		if broke := slices.ContainsFunc(released, func(line string) bool { return !slices.Contains(now, line) }); broke != edit.breaks {
			t.Errorf("from %s to %s: a break is %v, want %v", edit.old, edit.new, broke, edit.breaks)
		}
	}
}

// onePackage is an importer.
type onePackage struct{ *types.Package }

func (o onePackage) Import(string) (*types.Package, error) { return o.Package, nil }

func typeCheck(t *testing.T, path, source string, imported *types.Package) *types.Package {
	t.Helper()
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, 0)
	check(t, err)
	pkg, err := (&types.Config{Importer: onePackage{imported}}).Check(path, files, []*ast.File{file}, nil)
	check(t, err)
	return pkg
}

// api writes down what programs can rely on, one fact a line. Where a type is
// declared is no such fact, so a type goes by its public name.
type api struct {
	names map[*types.TypeName]string
	facts []string
}

// describeAPI gives a type with several public names the first that released has, or else the first.
func describeAPI(packages []*types.Package, released []string) []string {
	var objects []types.Object
	for _, pkg := range packages {
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				objects = append(objects, pkg.Scope().Lookup(name))
			}
		}
	}
	a := &api{names: map[*types.TypeName]string{}}
	wasReleased := func(name string) bool { return slices.Contains(released, name+": type") }
	for _, object := range objects {
		_, isType := object.(*types.TypeName)
		if named, ok := types.Unalias(object.Type()).(*types.Named); ok && isType {
			if has := a.names[named.Obj()]; has == "" || !wasReleased(has) && wasReleased(nameOf(object)) {
				a.names[named.Obj()] = nameOf(object)
			}
		}
	}
	for _, object := range objects {
		switch name := nameOf(object); object := object.(type) {
		case *types.Const:
			a.add(name, "const %s = %s", a.text(object.Type()), object.Val().ExactString())
		case *types.Var:
			a.add(name, "var %s", a.text(object.Type()))
		case *types.Func:
			a.add(name, "%s", a.text(object.Type()))
		case *types.TypeName:
			a.addType(name, types.Unalias(object.Type()))
		}
	}
	return a.facts
}

func (a *api) add(subject, format string, args ...any) {
	a.facts = append(a.facts, subject+": "+fmt.Sprintf(format, args...))
}

func (a *api) addType(name string, t types.Type) {
	a.add(name, "type")
	if same := a.text(t); same != name {
		a.add(name, "is %s", same)
	}
	switch underlying := t.Underlying().(type) {
	case *types.Struct:
		a.addFields(name, underlying)
		if types.Comparable(t) {
			a.add(name, "comparable")
		}
	case *types.Interface:
		// One more method breaks a user's implementation. Only Control is documented to grow.
		if name != "sandbox.Control" {
			a.add(name, "interface of %d methods", underlying.NumMethods())
		}
	default:
		a.add(name, "of %s", a.text(underlying))
	}
	for receiver, t := range map[string]types.Type{"value": t, "pointer": types.NewPointer(t)} {
		for method := range types.NewMethodSet(t).Methods() {
			if method.Obj().Exported() {
				a.add(name+"."+method.Obj().Name(), "%s method %s", receiver, a.text(method.Type()))
			}
		}
	}
}

func (a *api) addFields(owner string, s *types.Struct) {
	for i := range s.NumFields() {
		field := s.Field(i)
		if inner, ok := field.Type().Underlying().(*types.Struct); ok && field.Embedded() && !field.Exported() {
			a.addFields(owner, inner)
		}
		if !field.Exported() {
			continue
		}
		name := owner + "." + field.Name()
		a.add(name, "field %s", a.text(field.Type()))
		if field.Embedded() {
			a.add(name, "embedded")
		}
		if tag, ok := reflect.StructTag(s.Tag(i)).Lookup("json"); ok && tag != "-" {
			key, options, _ := strings.Cut(tag, ",")
			a.add(name, "JSON %s", cmp.Or(key, field.Name()))
			if !strings.Contains(options, "omit") {
				a.add(name, "always in JSON")
			}
		}
	}
}

// text writes a type with public names, and without the names of parameters.
func (a *api) text(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		name := cmp.Or(a.names[t.Obj()], nameOf(t.Obj()))
		if t.TypeArgs().Len() > 0 {
			name += "[" + a.list(slices.Collect(t.TypeArgs().Types())) + "]"
		}
		return name
	case *types.Pointer:
		return "*" + a.text(t.Elem())
	case *types.Slice:
		return "[]" + a.text(t.Elem())
	case *types.Array:
		return fmt.Sprintf("[%d]%s", t.Len(), a.text(t.Elem()))
	case *types.Map:
		return fmt.Sprintf("map[%s]%s", a.text(t.Key()), a.text(t.Elem()))
	case *types.Chan:
		return map[types.ChanDir]string{types.SendRecv: "chan ", types.SendOnly: "chan<- ", types.RecvOnly: "<-chan "}[t.Dir()] + a.text(t.Elem())
	case *types.Signature:
		text := "func(" + a.tuple(t.Params())
		if t.Variadic() {
			text += "..."
		}
		if t.Results().Len() > 0 {
			text += ") (" + a.tuple(t.Results())
		}
		return text + ")"
	case *types.TypeParam:
		return fmt.Sprintf("$%d %s", t.Index(), t.Constraint())
	default:
		return t.String()
	}
}

func (a *api) tuple(variables *types.Tuple) string {
	var all []types.Type
	for v := range variables.Variables() {
		all = append(all, v.Type())
	}
	return a.list(all)
}

func (a *api) list(all []types.Type) string {
	texts := make([]string, len(all))
	for i, t := range all {
		texts[i] = a.text(t)
	}
	return strings.Join(texts, ", ")
}
