package child

import (
	"context"
	"io"
	"os"
	"os/exec"
	"slices"
	"time"
)

// grace is how long a program has to clean up once it is interrupted, and how
// long its output is read once it has ended.
const grace = time.Second

// Capture runs a program apart from the terminal, with no input, and reports
// whether it exits with 0. It is interrupted when the context ends. Nothing that
// it has started is left running. The error says why it could not be started.
func (w *Workspace) Capture(ctx context.Context, args, variables []string, output io.Writer) (succeeded bool, err error) {
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = output, output, grace
	cmd.Env = slices.Concat(os.Environ(), variables, []string{w.id.marker()})
	cmd.SysProcAttr = ownGroup()
	cmd.Cancel = func() error { return interruptGroup(cmd.Process.Pid) }
	if err := cmd.Start(); err != nil {
		return false, err
	}
	w.tellJanitor(cmd.Process.Pid)
	_ = cmd.Wait() // The state says how it ended.
	killGroup(cmd.Process.Pid)
	killFamily(programUnknown, w.id)
	w.tellJanitor(programUnknown)
	return cmd.ProcessState.Success(), nil
}
