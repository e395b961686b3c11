package action

// TouchesHostFiles reports whether an action, or one that it would run, is
// marked hostFiles. One that cannot be parsed does nothing at all.
func TouchesHostFiles(args []string) bool {
	r, err := parseRequest(args)
	if err != nil {
		return false
	}
	return r.action.hostFiles || r.action.inner != nil && TouchesHostFiles(r.action.inner(r.flags))
}
