package main

import (
	"fmt"
	"regexp"
	"strings"
)

// version is one version, as each installer wants it written.
type version struct{ npm, python string }

var (
	// untagged ends the version that Go gives a commit with no tag: its time and hash.
	untagged   = regexp.MustCompile(`(?:^|\.)(\d{14})-[0-9a-f]{12}$`)
	preRelease = regexp.MustCompile(`^(a|b|rc)(?:lpha|eta)?\.?(\d+)$`)
)

// parseVersion takes the version that Go stamps on a binary.
func parseVersion(stamped string) (version, error) {
	semantic, known := strings.CutPrefix(stamped, "v")
	if !known { // The sources are in no repository.
		return version{npm: "0.0.0-devel", python: "0.0.0.dev0"}, nil
	}
	semantic, _, _ = strings.Cut(semantic, "+")
	release, suffix, _ := strings.Cut(semantic, "-")
	if suffix == "" {
		return version{npm: semantic, python: release}, nil
	}
	if m := untagged.FindStringSubmatch(suffix); m != nil {
		return version{npm: semantic, python: release + ".dev" + m[1]}, nil
	}
	if m := preRelease.FindStringSubmatch(suffix); m != nil {
		return version{npm: semantic, python: release + m[1] + m[2]}, nil
	}
	return version{}, fmt.Errorf("a wheel cannot have the version %s: end its tag in alpha.N, beta.N or rc.N", stamped)
}
