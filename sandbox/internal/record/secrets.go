package record

import (
	"math"
	"slices"

	"github.com/shardlab/shardlab/node/event"
)

// run is the events whose Seq is greater than after, up to last.
type run struct{ after, last uint64 }

// Conceal keeps what happens while it is on from those who watch.
func (h *History) Conceal(on bool) {
	h.Settle()
	defer h.note(item{step: true})
	j := h.Journal
	j.mu.Lock()
	defer j.mu.Unlock()
	switch was := j.concealing.Swap(on); {
	case on && !was:
		j.secrets = append(j.secrets, run{j.last, math.MaxUint64})
	case was && !on:
		j.secrets[len(j.secrets)-1].last = j.last
	}
}

// Concealed reports whether what happens now is a secret.
func (h *History) Concealed() bool { return h.Journal.concealing.Load() }

// Reveal makes the events that were concealed like any others. Call it while none is being concealed.
func (j *Journal) Reveal() {
	j.mu.Lock()
	defer j.mu.Unlock()
	j.secrets = nil
}

// WithSecrets is After with the concealed events too.
func (j *Journal) WithSecrets(seq uint64) []event.Event {
	j.mu.Lock()
	defer j.mu.Unlock()
	return j.after(seq)
}

func (r run) has(seq uint64) bool { return r.after < seq && seq <= r.last }

func (j *Journal) isSecret(seq uint64) bool {
	j.mu.Lock()
	defer j.mu.Unlock()
	return slices.ContainsFunc(j.secrets, func(r run) bool { return r.has(seq) })
}

func (j *Journal) withoutSecrets(events []event.Event) []event.Event {
	for _, r := range j.secrets {
		events = slices.DeleteFunc(events, func(e event.Event) bool { return r.has(e.Seq) })
	}
	return events
}
