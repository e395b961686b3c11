package certs

import (
	"maps"
	"testing"
)

func TestBundleIsValidOnlyWholeAndForItsHosts(t *testing.T) {
	hosts := []string{"localhost", "127.0.0.1", "::1"}
	bundle, err := New(hosts)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := bundle.ClientConfig(hosts); err != nil {
		t.Error(err)
	}
	if _, err := bundle.ClientConfig([]string{"db"}); err == nil {
		t.Error("it is valid for another host")
	}
	other, err := New(hosts)
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range Files() {
		mixed := maps.Clone(bundle)
		mixed[name] = other[name]
		if _, err := mixed.ClientConfig(hosts); err == nil {
			t.Errorf("it is valid with another bundle's %s", name)
		}
	}
}
