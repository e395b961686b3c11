package main

import (
	"cmp"
	"encoding"
	"encoding/json"
	"fmt"
	"path"
	"reflect"
	"slices"
	"strings"
)

// recordType is a struct, as the control API's JSON has it.
type recordType struct {
	Name   string
	Fields []field
}

type field struct {
	Name string
	Type typeName
	// Optional marks one that is left out when it is empty.
	Optional bool
}

// recordTypes describes some structs and all that they hold.
func recordTypes(roots ...reflect.Type) ([]recordType, error) {
	w := typeWalk{names: map[reflect.Type]string{}}
	for _, root := range roots {
		w.nameOf(root)
	}
	return w.records, w.err
}

type typeWalk struct {
	names   map[reflect.Type]string
	taken   []string
	records []recordType
	err     error
}

func (w *typeWalk) nameOf(t reflect.Type) typeName {
	switch kind := t.Kind(); {
	case kind == reflect.Pointer:
		return w.nameOf(t.Elem())
	case kind == reflect.String, t.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return typeName{"str", "string"}
	case t.Implements(reflect.TypeFor[json.Marshaler]()): // Its shape cannot be known.
	case kind == reflect.Bool:
		return typeName{"bool", "boolean"}
	case reflect.Int <= kind && kind <= reflect.Uint64:
		return typeName{"int", "number"}
	case kind == reflect.Float32, kind == reflect.Float64:
		return typeName{"float", "number"}
	case kind == reflect.Slice, kind == reflect.Array:
		item := w.nameOf(t.Elem())
		return typeName{"list[" + item.Python + "]", item.TypeScript + "[]"}
	case kind == reflect.Map:
		value := w.nameOf(t.Elem())
		return typeName{"dict[str, " + value.Python + "]", "Record<string, " + value.TypeScript + ">"}
	case kind == reflect.Struct:
		name := w.record(t)
		return typeName{name, name}
	}
	w.err = cmp.Or(w.err, fmt.Errorf("cannot tell what JSON a %s makes", t))
	return typeName{}
}

// record describes a struct once, and returns its name. The second of a name gets its package's too.
func (w *typeWalk) record(t reflect.Type) string {
	if name, seen := w.names[t]; seen {
		return name
	}
	name := t.Name()
	if slices.Contains(w.taken, name) {
		name = pascalCase(path.Base(t.PkgPath())) + name
	}
	w.names[t], w.taken = name, append(w.taken, name)
	fields := w.fields(t)
	w.records = append(w.records, recordType{Name: name, Fields: fields})
	return name
}

func (w *typeWalk) fields(t reflect.Type) (fields []field) {
	for _, f := range reflect.VisibleFields(t) {
		name, options, _ := strings.Cut(f.Tag.Get("json"), ",")
		if !f.IsExported() || name == "-" || f.Anonymous && name == "" {
			continue
		}
		described := field{Name: cmp.Or(name, f.Name), Type: w.nameOf(f.Type), Optional: strings.Contains(options, "omit")}
		if f.Type.Kind() == reflect.Pointer && !described.Optional {
			described.Type = typeName{described.Type.Python + " | None", described.Type.TypeScript + " | null"}
		}
		fields = append(fields, described)
	}
	return fields
}
