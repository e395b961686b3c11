package presets

// Passage is one thing that a preset says or does.
type Passage struct {
	Kind PassageKind
	// Text may have several lines, and bytes from a node's replies.
	Text string
	// Node is the port that a Command goes to, or that a Look selects, or 0.
	Node int
	// Page counts a preset's narrations, questions and tasks, from 1 up to Pages.
	Page, Pages int
}

// PassageKind says what a passage is. Later releases may add more.
type PassageKind int

// The kinds of passage.
const (
	Narration PassageKind = iota // what a say step says
	Action                       // an action, as it would be typed
	Command                      // a command to a node
	Output                       // what the last action or command answered
	Event                        // an event that was waited for, after the time since the last action
	Passed                       // a check that holds
	Look                         // where to look: Text is a name from package viewname, or empty
	Question                     // what an ask step asks, or the player itself, with no Page
	Choice                       // one of the answers on offer to the last Question
	Answer                       // the right one, which the learner chose or was not asked for
	Mistake                      // the right one, which the learner did not choose
	Task                         // what a task step asks for
	Aside                        // a word from the player, such as a hint
)
