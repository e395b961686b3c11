package home

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
)

const (
	// StatesDir holds the saved states.
	StatesDir = "sandbox-states"
	// swapDir is there while a Swap is under way, and after a crash in the midst of one.
	swapDir  = "sandbox-reset.tmp"
	planFile = "plan.json"
)

// Swap replaces many files, all or none. Until it is committed, the old ones are
// kept aside with a plan, by which the next Lock puts them back after a crash.
type Swap struct{ home *Home }

type swapPlan struct {
	// Replaced are the names that had a file, which is kept under its index here. Added are the others.
	Replaced []string `json:"replaced"`
	Added    []string `json:"added"`
	// Shape is the ShapeFile, which never leaves its place: other processes know a sandbox by it.
	Shape []byte `json:"shape"`
}

// BeginSwap returns a swap with no new files yet.
func (h *Home) BeginSwap() (Swap, error) {
	s := Swap{h}
	if err := s.Undo(); err != nil {
		return s, err
	}
	return s, os.MkdirAll(s.Stage(), 0o700)
}

// Stage returns the directory in which the new files are made, under the names that they will have.
func (s Swap) Stage() string { return s.path("new") }

func (s Swap) path(name string) string { return s.home.Path(filepath.Join(swapDir, name)) }

func (s Swap) aside(i int) string { return s.path(strconv.Itoa(i)) }

// Apply gives each name its new file, or none if none has been staged. Whatever
// happens to those names and to the ShapeFile from here on, Undo takes back.
func (s Swap) Apply(names []string) (err error) {
	var plan swapPlan
	for _, name := range names {
		if s.home.HasAny(name) {
			plan.Replaced = append(plan.Replaced, name)
		} else {
			plan.Added = append(plan.Added, name)
		}
	}
	if plan.Shape, err = os.ReadFile(s.home.Path(ShapeFile)); err != nil {
		return err
	}
	if err := s.writePlan(plan); err != nil {
		return err
	}
	for i, name := range plan.Replaced {
		if err := os.Rename(s.home.Path(name), s.aside(i)); err != nil {
			return err
		}
	}
	for _, name := range names {
		staged := filepath.Join(s.Stage(), name)
		if _, err := os.Lstat(staged); errors.Is(err, fs.ErrNotExist) {
			continue
		}
		if err := os.Rename(staged, s.home.Path(name)); err != nil {
			return err
		}
	}
	return nil
}

func (s Swap) writePlan(plan swapPlan) error {
	text, err := json.Marshal(record[swapPlan]{First, plan})
	if err == nil {
		err = os.WriteFile(s.path(planFile+".tmp"), text, 0o600)
	}
	if err != nil {
		return err
	}
	return os.Rename(s.path(planFile+".tmp"), s.path(planFile))
}

// Commit makes the swap final.
func (s Swap) Commit() error {
	if err := os.Remove(s.path(planFile)); err != nil {
		return err
	}
	_ = s.home.Remove(swapDir) // What is left of it is no plan, and goes with the next Lock.
	return nil
}

// Undo puts the old files back. It may be cut short, and run again.
func (s Swap) Undo() error {
	plan, err := Read[swapPlan](s.home.Path(swapDir), planFile)
	if errors.Is(err, fs.ErrNotExist) {
		return s.home.Remove(swapDir)
	}
	if err == nil {
		err = s.putBack(plan)
	}
	if err != nil {
		return fmt.Errorf("cannot take back a reset that was cut short: %w", err)
	}
	return s.Commit()
}

func (s Swap) putBack(plan swapPlan) error {
	h := s.home
	for _, name := range append(plan.Added, plan.Replaced...) {
		if !filepath.IsLocal(name) {
			return fmt.Errorf("%s names %s, outside the directory", s.path(planFile), name)
		}
	}
	if err := h.Remove(plan.Added...); err != nil {
		return err
	}
	for i, name := range plan.Replaced {
		if _, err := os.Lstat(s.aside(i)); errors.Is(err, fs.ErrNotExist) {
			continue // It never left, or is back.
		}
		if err := h.Remove(name); err != nil {
			return err
		}
		if err := os.Rename(s.aside(i), h.Path(name)); err != nil {
			return err
		}
	}
	if now, _ := os.ReadFile(h.Path(ShapeFile)); bytes.Equal(now, plan.Shape) {
		return nil
	}
	return h.WriteFile(ShapeFile, plan.Shape)
}
