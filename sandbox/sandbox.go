package sandbox

// Sandbox is a cluster that runs in this process.
type Sandbox struct{}
