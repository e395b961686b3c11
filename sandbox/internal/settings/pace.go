package settings

// Pace says how soon nodes spread news and start a sync.
type Pace string

// The paces, which package sandbox describes.
const (
	PaceQuick Pace = "quick"
	PaceReal  Pace = "real"
)
