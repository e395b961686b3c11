// Package viewname names the views of the terminal, as a preset's steps ask for them.
package viewname

// The names. Later releases may add more.
const (
	Cluster  = "cluster"
	Election = "election"
	Beliefs  = "beliefs"
	Bus      = "bus"
	Events   = "events"
	Node     = "node"
	Sequence = "sequence"
)

// All returns the names in the order of the views' number keys.
func All() []string { return []string{Cluster, Election, Beliefs, Bus, Events, Node, Sequence} }
