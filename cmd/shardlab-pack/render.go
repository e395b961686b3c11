package main

import (
	"bytes"
	"embed"
	"slices"
	"strings"
	"text/template"

	"github.com/charmbracelet/x/ansi"
)

//go:embed templates/*.tmpl
var templates embed.FS

// render returns the source file that the template of its name makes.
func render(name string, api api) ([]byte, error) {
	t, err := template.New(name+".tmpl").Funcs(template.FuncMap{
		"snake": snakeCase, "camel": camelCase, "pascal": pascalCase, "docstring": docstring, "jsdoc": jsdoc,
	}).ParseFS(templates, "templates/"+name+".tmpl")
	if err != nil {
		return nil, err
	}
	var source bytes.Buffer
	err = t.Execute(&source, api)
	return source.Bytes(), err
}

var pythonKeywords = strings.Fields(`and as assert async await break class continue def del elif else except finally for from
	global if import in is lambda nonlocal not or pass raise return try while with yield`)

// snakeCase returns the Python name of a verb or flag. A keyword gets an underscore after it.
func snakeCase(name string) string {
	if slices.Contains(pythonKeywords, name) {
		return name + "_"
	}
	return strings.ReplaceAll(name, "-", "_")
}

func pascalCase(name string) string {
	var joined strings.Builder
	for word := range strings.SplitSeq(name, "-") {
		joined.WriteString(strings.ToUpper(word[:1]) + word[1:])
	}
	return joined.String()
}

func camelCase(name string) string { return name[:1] + pascalCase(name)[1:] }

// docstring returns text for the inside of a Python docstring, whose first line has its indent already.
func docstring(indent int, text string) string {
	return wrap(strings.NewReplacer(`\`, `\\`, `"""`, `\"\"\"`).Replace(text), strings.Repeat(" ", indent))
}

// jsdoc is docstring for a comment in a class or an interface.
func jsdoc(text string) string { return wrap(strings.ReplaceAll(text, "*/", `*\/`), "   * ") }

// docWidth leaves room for an indent and a parameter's name in the 120 columns that the linter allows.
const docWidth = 80

func wrap(text, prefix string) string {
	lines := strings.Split(ansi.Wordwrap(text, docWidth, ""), "\n")
	for i := 1; i < len(lines); i++ {
		lines[i] = strings.TrimRight(prefix+lines[i], " ")
	}
	return strings.Join(lines, "\n")
}
