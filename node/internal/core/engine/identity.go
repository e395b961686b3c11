package engine

// ServerName is what replies call the server.
func (e *Engine) ServerName() string {
	if e.Config.ExtendedRedisCompatibility {
		return "Redis"
	}
	return e.Config.Flavor.Product()
}

// Mode is what HELLO and INFO call the way the server runs.
func (e *Engine) Mode() string {
	if e.Config.ClusterEnabled {
		return "cluster"
	}
	return "standalone"
}
