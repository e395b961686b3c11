package config

import (
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func TestManualListsTheDirectivesWithoutEffect(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/configuration.md")
	if err != nil {
		t.Fatal(err)
	}
	_, section, _ := strings.Cut(string(page), "<!-- Checked against the table")
	var listed, want []string
	for _, match := range regexp.MustCompile("`(.*?)`").FindAllStringSubmatch(section, -1) {
		listed = append(listed, match[1])
	}
	for _, d := range withoutEffect {
		want = append(want, d.Name)
	}
	slices.Sort(listed)
	slices.Sort(want)
	if diff := cmp.Diff(want, listed); diff != "" {
		t.Errorf("docs/configuration.md (-table +page):\n%s", diff)
	}
}
