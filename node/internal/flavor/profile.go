package flavor

import (
	"slices"
	"strings"
	"sync"
)

type kind uint8

const (
	command kind = iota
	option
	directive
	infoField
	clientField
)

// word is something with a name that only some versions have.
type word struct {
	kind kind
	name string
}

func (t traits) words() (all []word) {
	lists := map[kind]string{
		command: t.commands, option: t.options, directive: t.directives, infoField: t.infoFields, clientField: t.clientFields,
	}
	for kind, names := range lists {
		for name := range strings.FieldsSeq(names) {
			all = append(all, word{kind, name})
		}
	}
	return all
}

// lineage returns the versions from the oldest to f.
func (f Flavor) lineage() []*version {
	v := &versions[f]
	if v.after == f {
		return []*version{v}
	}
	return append(v.after.lineage(), v)
}

// features are those of each row of the table, with all that it inherits.
var features = func() (all [Count][featureCount]bool) {
	for f := range Count {
		for _, v := range f.lineage() {
			for _, feature := range v.drops.features {
				all[f][feature] = false
			}
			for _, feature := range v.adds.features {
				all[f][feature] = true
			}
		}
	}
	return all
}()

// lacking is what a version lacks that others have.
type lacking struct {
	words   map[word]bool
	options map[string][]string // by command
}

// lackings are worked out on demand, as most runs use one version or none.
var lackings = func() (all [Count]func() lacking) {
	for f := range Count {
		all[f] = sync.OnceValue(f.lacking)
	}
	return all
}()

func (f Flavor) lacks(kind kind, name string) bool { return lackings[f]().words[word{kind, name}] }

func (f Flavor) lacking() lacking {
	l := lacking{map[word]bool{}, map[string][]string{}}
	for i := range versions {
		l.drop(versions[i].adds)
	}
	for _, v := range f.lineage() {
		l.drop(v.drops)
		for _, w := range v.adds.words() {
			delete(l.words, w)
		}
	}
	for w := range l.words {
		if command, name, _ := strings.Cut(w.name, ":"); w.kind == option {
			l.options[command] = append(l.options[command], name)
			slices.Sort(l.options[command])
		}
	}
	return l
}

func (l lacking) drop(t traits) {
	for _, w := range t.words() {
		l.words[w] = true
	}
}
