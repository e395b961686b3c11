package configsh

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"mvdan.cc/sh/v3/expand"
	"mvdan.cc/sh/v3/syntax"
)

// maxValue stops a few lines that each double a variable from filling memory.
const maxValue = 4096

// shell follows the assignments of a file.
type shell struct {
	fileName  string
	inherited expand.Environ
	assigned  map[string]variable
	used      map[string]bool
	notices   []string
	// at is the place of the statement in hand.
	at string
	// tainted is the error of a variable that the current expansion has read.
	tainted error
}

// variable has an error in place of a value that could not be worked out. That
// matters only if a setting depends on it: BIN_PATH=$(which …) is harmless.
type variable struct {
	value, where string
	err          error
}

func newShell(fileName string, environ []string) *shell {
	environ = slices.Clone(environ)
	for name, value := range defaults {
		environ = append(environ, name+"="+value)
	}
	return &shell{
		fileName: fileName, inherited: expand.ListEnviron(environ...),
		assigned: map[string]variable{}, used: map[string]bool{},
	}
}

func (sh *shell) where(n syntax.Node) string {
	return fmt.Sprintf("%s:%d", sh.fileName, n.Pos().Line())
}

// harmless are the commands that set no variable themselves.
var harmless = []string{":", "true", "echo", "printf", "set", "ulimit"}

func (sh *shell) statement(stmt *syntax.Stmt) error {
	sh.at = sh.where(stmt)
	if !stmt.Background && !stmt.Coprocess {
		switch cmd := stmt.Cmd.(type) {
		case *syntax.DeclClause:
			return sh.assignAll(cmd.Args)
		case *syntax.CallExpr:
			return sh.call(cmd)
		}
	}
	return sh.notAssignment(stmt)
}

func (sh *shell) call(cmd *syntax.CallExpr) error {
	if len(cmd.Args) == 0 {
		return sh.assignAll(cmd.Assigns)
	}
	// "set NODES=9" is an assignment in other shells, as printf -v is in this one.
	// Neither may be passed over.
	program := cmd.Args[0].Lit()
	foreign := len(cmd.Args) > 1 && (program == "set" && strings.IndexAny(cmd.Args[1].Lit(), "-+") != 0 ||
		program == "printf" && cmd.Args[1].Lit() == "-v")
	if len(cmd.Assigns) > 0 || foreign || !slices.Contains(harmless, program) {
		return sh.notAssignment(cmd)
	}
	// An argument can assign, as in : ${SHARDS:=3}.
	for _, word := range cmd.Args[1:] {
		sh.tainted = nil
		_, _ = sh.expand(word)
	}
	if program == "ulimit" {
		sh.notices = append(sh.notices, sh.where(cmd)+": ulimit is not run, as the file is only read")
	}
	return nil
}

func (sh *shell) notAssignment(n syntax.Node) error {
	return fmt.Errorf("%s: the file is read and never run, so it can hold only NAME=value, with no space around the = and quotes around a value that has spaces", sh.where(n))
}

func (sh *shell) assignAll(assigns []*syntax.Assign) error {
	for _, a := range assigns {
		if a.Naked {
			// An option of declare, or a name that is only exported.
			if a.Name == nil && !strings.HasPrefix(a.Value.Lit(), "-") {
				return sh.notAssignment(a)
			}
			continue
		}
		name := a.Name.Value
		sh.tainted = nil
		value, err := sh.evaluate(a)
		if a.Append {
			value = sh.Get(name).String() + value
		}
		if err == nil {
			err = sh.tainted
		}
		sh.store(name, value, err)
	}
	return nil
}

func (sh *shell) store(name, value string, err error) {
	if len(value) > maxValue {
		value, err = "", fmt.Errorf("the value is longer than %d bytes", maxValue)
	}
	sh.assigned[name] = variable{value: value, where: sh.at, err: err}
}

func (sh *shell) evaluate(a *syntax.Assign) (string, error) {
	if a.Array != nil || a.Index != nil {
		return "", errors.New("arrays are not understood: write the words between quotes")
	}
	if a.Value == nil {
		return "", nil
	}
	return sh.expand(a.Value)
}

func (sh *shell) expand(word *syntax.Word) (value string, err error) {
	syntax.Walk(word, func(n syntax.Node) bool {
		switch n.(type) {
		case *syntax.CmdSubst, *syntax.ProcSubst:
			err = fmt.Errorf("the command on line %d is never run: write its result instead", n.Pos().Line())
		}
		return err == nil
	})
	if err != nil {
		return "", err
	}
	// expand.Literal leaves the backslashes in unquoted text.
	for i, part := range word.Parts {
		if lit, ok := part.(*syntax.Lit); ok && strings.Contains(lit.Value, `\`) {
			word.Parts[i] = &syntax.SglQuoted{Value: strings.NewReplacer(`\\`, `\`, `\`, "").Replace(lit.Value)}
		}
	}
	return expand.Literal(&expand.Config{Env: sh}, word)
}

// Get implements [expand.Environ].
func (sh *shell) Get(name string) expand.Variable {
	sh.used[name] = true
	v, ok := sh.assigned[name]
	if !ok {
		return sh.inherited.Get(name)
	}
	if v.err != nil {
		sh.tainted = v.err
	}
	return expand.Variable{Set: true, Kind: expand.String, Str: v.value}
}

// Set implements [expand.WriteEnviron].
func (sh *shell) Set(name string, v expand.Variable) error {
	sh.store(name, v.String(), sh.tainted)
	return nil
}

// Each implements [expand.Environ].
func (sh *shell) Each(yield func(string, expand.Variable) bool) { sh.inherited.Each(yield) }
