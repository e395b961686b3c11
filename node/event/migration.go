package event

func (e Event) whyMigrationFailed() string {
	peer := name(e.Peer, "the other node")
	switch e.Rule {
	case ByCommand:
		return "a command has cancelled it"
	case TimedOut:
		return peer + " has been silent or behind for too long"
	case OutputLimit:
		return "what it has yet to send passes client-output-buffer-limit"
	case OutOfMemory:
		return "the keys do not fit in maxmemory"
	case Unreachable:
		return "it cannot connect: " + e.Grounds.Error
	case Refused:
		return peer + " refuses: " + e.Grounds.Error
	case LinkLost:
		return "their connection has closed"
	case BadStream:
		return "it cannot apply what it was sent: " + e.Grounds.Error
	case Flushed:
		return "its data has been flushed"
	case OwnerChanged:
		return "the slots have changed hands meanwhile"
	case FailedOver:
		return "its shard has failed over"
	case Restarted:
		return "it has been restarted"
	case PauseExpired:
		return peer + " did not take over while writes were paused"
	}
	return string(e.Rule)
}
