package sandbox

import "context"

// bringUp forms nodes that have just started into a cluster, or waits for a
// saved one to be ready.
func (s *Sandbox) bringUp(ctx context.Context, o *options) error {
	switch {
	case o.unformed:
		return nil
	case s.survey().formed():
		return s.WaitReady(ctx)
	}
	return s.Create(ctx)
}
