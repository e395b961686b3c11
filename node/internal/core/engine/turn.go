package engine

// Phase is one step of the end of a turn.
type Phase uint8

// The phases, in the order in which they run. Nobody hears of a change before
// it is on the node's disk, and a client is the last to hear of it.
const (
	// Tidy is for whatever may still add to the turn's effects or output.
	Tidy Phase = iota
	// Persist writes the AOF.
	Persist
	// Replicate sends the stream to the replicas.
	Replicate
	// Bus saves nodes.conf, and then sends the frames that depend on it.
	Bus
	// Report is for those who only look at how the turn has left the node.
	Report
	// Reply sends the clients their output.
	Reply
	phases
)

// AtTurnEnd has f run in a phase of every turn. Functions of one phase must not
// depend on their order.
func (e *Engine) AtTurnEnd(phase Phase, f func()) { e.turnEnd[phase].Add(f) }

// settle ends a turn: sessions that were woken go on, and then output leaves.
// That may wake more, as when it brings the acknowledgement that a WAIT lacked.
func (e *Engine) settle() {
	for again := true; again; again = e.depth == 0 && len(e.runnable) > 0 {
		e.runWoken()
		e.Flush()
	}
}

func (e *Engine) runWoken() {
	for e.depth == 0 {
		e.serveReadyKeys()
		if len(e.runnable) == 0 {
			e.scheduleExpiry()
			return
		}
		s := e.runnable[0]
		e.runnable = e.runnable[1:]
		s.proceed()
	}
}

// Flush takes what this turn has produced so far through every phase.
func (e *Engine) Flush() { e.Process.Indivisibly(e.runPhases) }

func (e *Engine) runPhases() {
	for phase := range phases {
		e.turnEnd[phase].Tell()
	}
}

func (e *Engine) sendReplies() {
	for i := 0; i < len(e.unsent); i++ {
		e.unsent[i].flush()
		e.unsent[i] = nil
	}
	e.unsent = e.unsent[:0]
	if e.doomed != nil {
		e.crash(e.doomed)
	}
}
