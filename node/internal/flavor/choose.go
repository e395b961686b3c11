package flavor

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Choice is some versions, in the order of the table.
type Choice []Flavor

// Where returns the versions that pass a test.
func Where(test func(Flavor) bool) (chosen Choice) {
	for f := range Count {
		if test(f) {
			chosen = append(chosen, f)
		}
	}
	return chosen
}

// All returns every version.
func All() Choice { return Where(func(Flavor) bool { return true }) }

// WithCommand returns the versions that have a command, if only some do.
func WithCommand(name string) Choice { return some(func(f Flavor) bool { return f.HasCommand(name) }) }

// WithDirective returns the versions that have a directive, if only some do.
func WithDirective(name string) Choice {
	return some(func(f Flavor) bool { return f.HasDirective(name) })
}

func some(test func(Flavor) bool) Choice {
	if chosen := Where(test); len(chosen) < int(Count) {
		return chosen
	}
	return nil
}

// Names returns the names that --as takes.
func (c Choice) Names() []string {
	names := make([]string, len(c))
	for i, f := range c {
		names[i] = f.String()
	}
	return names
}

// String lists them as alternatives.
func (c Choice) String() string {
	names := c.Names()
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " or " + names[last]
	}
	return strings.Join(names, "")
}

// Advice tells somebody who needs one of these versions what to do.
func (c Choice) Advice() string { return "use --as " + c.String() }

// spelling also takes an image's tag, such as redis:7.2.
var spelling = regexp.MustCompile(`^(valkey|redis)?[-:_ ]?v?(?:(\d{1,3})(?:\.(\d{1,2})(?:\.\d+)?)?)?$`)

// Parse finds a version by its name, in any case. A patch number is passed
// over, and a major number alone means its newest version.
func Parse(name string) (Flavor, error) {
	parts := spelling.FindStringSubmatch(strings.ToLower(strings.TrimSpace(name)))
	if parts == nil || parts[2] == "" {
		return Default, fmt.Errorf("%.40q is not a version: choose %v", name, All())
	}
	major, _ := strconv.Atoi(parts[2])
	minor, err := strconv.Atoi(parts[3])
	anyMinor := err != nil
	if anyMinor {
		minor = 99
	}
	distance := func(f Flavor) int {
		d := (versions[f].major-major)*1000 + versions[f].minor - minor
		return max(d, -d)
	}
	kin := Where(func(f Flavor) bool { return parts[1] == "" || strings.EqualFold(f.Product(), parts[1]) })
	nearest := slices.MinFunc(kin, func(a, b Flavor) int { return cmp.Compare(distance(a), distance(b)) })
	if v := &versions[nearest]; parts[1] != "" && v.major == major && (anyMinor || v.minor == minor) {
		return nearest, nil
	}
	return Default, fmt.Errorf("there is no version %q here: the nearest is %v, of %v", name, nearest, All())
}
