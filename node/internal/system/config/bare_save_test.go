package config

import "testing"

func TestBareSaveTurnsSnapshotsOff(t *testing.T) {
	c, save := Default(), Lookup("save")
	if err := save.setWords(&c, nil); err != nil || save.Get(&c) != "" {
		t.Errorf("got %q, %v", save.Get(&c), err)
	}
}
