package child

import (
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
)

// Workspace is a temporary directory, and the program that is run with it.
// If this process is killed, a janitor process does away with both.
type Workspace struct {
	id workspaceID
	// janitor is nil if it could not be started.
	janitor *exec.Cmd
	// lifeline is the janitor's input, which ends when this process does.
	lifeline io.Writer
}

type workspaceID string

func (id workspaceID) dir() string {
	return filepath.Join(os.TempDir(), "shardlab-exec-"+filepath.Base(string(id)))
}

// marker is a variable that the program's descendants inherit, even those that lose their parent.
func (id workspaceID) marker() string { return "SHARDLAB_EXEC_" + string(id) + "=1" }

// NewWorkspace makes the directory. If there can be no janitor, it tells notify and goes on.
func NewWorkspace(notify func(string)) (*Workspace, error) {
	w := &Workspace{id: workspaceID(rand.Text()[:12]), lifeline: io.Discard}
	// The janitor comes first, so that there is never a directory without one.
	if err := w.startJanitor(); err != nil {
		notify(fmt.Sprintf("if this process is killed, its command and %s will stay: %v", w.Dir(), err))
	}
	if err := os.Mkdir(w.Dir(), 0o700); err != nil {
		w.dismissJanitor()
		return nil, err
	}
	return w, nil
}

// Dir returns the directory's path.
func (w *Workspace) Dir() string { return w.id.dir() }

// Remove deletes the directory.
func (w *Workspace) Remove() error {
	defer w.dismissJanitor()
	return os.RemoveAll(w.Dir())
}

func (w *Workspace) startJanitor() error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	janitor := exec.Command(self)
	janitor.Args[0] = "shardlab-janitor"
	janitor.Env = append(os.Environ(), janitorVariable+"="+string(w.id))
	janitor.SysProcAttr = apart()
	lifeline, err := janitor.StdinPipe()
	if err != nil {
		return err
	}
	if err := janitor.Start(); err != nil {
		return err
	}
	w.janitor, w.lifeline = janitor, lifeline
	return nil
}

// tellJanitor sends the program's process ID, or programEnded.
func (w *Workspace) tellJanitor(program int) { fmt.Fprintln(w.lifeline, program) }

func (w *Workspace) dismissJanitor() {
	if w.janitor != nil {
		_ = w.janitor.Process.Kill()
		_ = w.janitor.Wait()
	}
}
