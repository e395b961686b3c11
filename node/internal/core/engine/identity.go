package engine

// The versions that a node reports, so that clients choose the features that it has.
const (
	ValkeyVersion = "8.0.1"
	RedisVersion  = "7.2.4"
)

// ServerName is what replies call the server.
func (e *Engine) ServerName() string {
	if e.Config.ExtendedRedisCompatibility {
		return "Redis"
	}
	return "Valkey"
}

// Mode is what HELLO and INFO call the way the server runs.
func (e *Engine) Mode() string {
	if e.Config.ClusterEnabled {
		return "cluster"
	}
	return "standalone"
}
