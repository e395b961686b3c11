package fleet

import "github.com/shardlab/shardlab/sandbox/internal/settings"

// Hurry has the nodes keep the quick pace until end is called, whatever the
// sandbox's own. Nobody gains from a slow start.
func (f *Fleet) Hurry() (end func()) {
	f.hurries.Add(1)
	return func() { f.hurries.Add(-1) }
}

func (f *Fleet) realPace() bool { return f.Settings.Pace == settings.PaceReal && f.hurries.Load() == 0 }
