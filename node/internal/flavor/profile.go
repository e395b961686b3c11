package flavor

import (
	"slices"
	"strings"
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

// profile is a row of the table together with all that it inherits.
type profile struct {
	features      [featureCount]bool
	lacks         map[word]bool
	lackedOptions map[string][]string
}

var profiles = func() (all [Count]profile) {
	for f := range Count {
		p := &all[f]
		p.lacks, p.lackedOptions = map[word]bool{}, map[string][]string{}
		for _, v := range versions {
			p.drop(v.adds)
		}
		p.become(f)
		for w := range p.lacks {
			if command, name, _ := strings.Cut(w.name, ":"); w.kind == option {
				p.lackedOptions[command] = append(p.lackedOptions[command], name)
				slices.Sort(p.lackedOptions[command])
			}
		}
	}
	return all
}()

// become goes through the versions from the oldest to f.
func (p *profile) become(f Flavor) {
	v := &versions[f]
	if v.after != f {
		p.become(v.after)
	}
	p.drop(v.drops)
	for _, feature := range v.adds.features {
		p.features[feature] = true
	}
	for _, w := range v.adds.words() {
		delete(p.lacks, w)
	}
}

func (p *profile) drop(t traits) {
	for _, feature := range t.features {
		p.features[feature] = false
	}
	for _, w := range t.words() {
		p.lacks[w] = true
	}
}
