package config

import (
	"errors"
	"net/netip"
	"strings"
	"unicode"
)

// checked makes the kind of a string that objection has nothing to say against.
func checked(objection func(string) string) kind[string] {
	return word(func(s string) (string, error) {
		if reason := objection(s); reason != "" {
			return "", errors.New(reason)
		}
		return s, nil
	}, same)
}

var text = checked(func(string) string { return "" })

var seedText = checked(func(s string) string {
	if len(s) > 256 {
		return "hash-seed must be less than or equal to 256 characters"
	}
	return ""
})

func nonEmpty(directive string) kind[string] {
	return checked(func(s string) string {
		if s == "" {
			return directive + " can't be empty"
		}
		return ""
	})
}

// baseName is a name that cannot lead out of the node's directory.
func baseName(directive, noun string) kind[string] {
	return checked(func(s string) string {
		switch {
		case s == "":
			return directive + " can't be empty"
		case s == ".", s == "..", strings.ContainsAny(s, "/\\\x00"):
			return directive + " can't be a path, just a " + noun
		}
		return ""
	})
}

func ipAddress(family string, belongs func(netip.Addr) bool) kind[string] {
	return checked(func(s string) string {
		if addr, err := netip.ParseAddr(s); s != "" && (err != nil || !belongs(addr) || addr.Zone() != "") {
			return "Invalid " + family + " address"
		}
		return ""
	})
}

const longestHostname = 255

// The announced names end up in nodes.conf, so none may hold what separates its fields.
var (
	hostname = checked(func(s string) string {
		switch {
		case len(s) > longestHostname:
			return "Hostnames must be less than 256 characters"
		case !alphanumericOr(s, "-."):
			return "Hostnames may only contain alphanumeric characters, hyphens or dots"
		}
		return ""
	})
	nodeName = checked(func(s string) string {
		if strings.ContainsAny(s, "!#$%&()*+;<>?@[]^{|}~,=\"'\\") || strings.ContainsFunc(s, func(r rune) bool { return r <= ' ' }) {
			return "Announced human node name contained invalid character"
		}
		return ""
	})
	announcedIP = checked(func(s string) string {
		if len(s) > longestHostname || !alphanumericOr(s, "-._:%") {
			return "argument must be an IP address or a host name"
		}
		return ""
	})
)

func alphanumericOr(s, others string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool {
		return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune(others, r)
	})
}
