package view_test

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/shardlab/shardlab/presets/viewname"
	"github.com/shardlab/shardlab/tui/internal/model"
	"github.com/shardlab/shardlab/tui/internal/model/modeltest"
	"github.com/shardlab/shardlab/tui/internal/panel"
	"github.com/shardlab/shardlab/tui/internal/screen"
	"github.com/shardlab/shardlab/tui/internal/view"
)

// host shows one scene at one size.
type host struct {
	view.Host
	scene panel.Scene
}

func (h *host) Scene() panel.Scene { return h.scene }
func (h *host) Room() screen.Size  { return screen.Size{Width: 160, Height: 40} }
func (h *host) CanAct() bool       { return true }
func (h *host) MoveSelection(int)  {}

func (h *host) Travel(int, func(*model.Step) bool) {}

func (h *host) replay(updates []model.Update) {
	h.scene = panel.Scene{World: new(model.World), Selected: modeltest.FirstPort}
	for _, u := range updates {
		h.scene.Apply(u)
	}
}

func TestAPresetCanNameEveryViewAndNoOther(t *testing.T) {
	var names []string
	for _, tab := range view.All(nil) {
		names = append(names, tab.Name)
	}
	if !slices.Equal(names, viewname.All()) {
		t.Errorf("the registry has %v, and presets know %v", names, viewname.All())
	}
}

func TestAViewKeepsItsPlaceInAWorldThatIsRebuilt(t *testing.T) {
	stage := modeltest.New(6)
	updates := []model.Update{stage.Update()}
	for primary := modeltest.FirstPort; primary < modeltest.FirstPort+3; primary++ {
		stage.Kill(primary)
		stage.Fail(primary)
		stage.Stand(primary+3, 0)
		updates = append(updates, stage.Update())
		stage.Win(primary + 3)
		updates = append(updates, stage.Update())
	}
	h := new(host)
	for _, tab := range view.All(h) {
		draw := func() string { return tab.Draw(h.scene, h.Room()).String() }
		h.replay(updates)
		tab.Move(-2)
		for _, b := range tab.Keys() {
			if b.Keys[0] == "{" {
				b.Do(0)
			}
		}
		present := draw()
		for moment := 1; moment < len(updates); moment++ {
			if h.replay(updates[:moment]); draw() == present && tab.Name != viewname.Node {
				t.Errorf("%s draws moment %d as the present", tab.Name, moment)
			}
		}
		h.replay(updates)
		if diff := cmp.Diff(present, draw()); diff != "" {
			t.Errorf("%s has lost its place: %s", tab.Name, diff)
		}
	}
}
