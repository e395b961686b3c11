package event

// Injection is a command that an injected fault has hit.
type Injection struct {
	// ID numbers a sandbox's injections from 1.
	ID int `json:"id"`
	// Effect is the word that inject takes, such as "lose-reply".
	Effect string `json:"effect"`
	// Hit counts the hits of that injection, this one too.
	Hit int `json:"hit"`
	// Client is its name if it set one, or else its address.
	Client string `json:"client"`
	// Command is the name, as in "INCRBY" and "CLUSTER SLOTS".
	Command string `json:"command"`
	// Key is the one that matched, or else the first.
	Key string `json:"key,omitempty"`
	// Args are the command's words, with passwords hidden. Many or long ones are cut short.
	// They are users' data, so they stay in the process.
	Args []string `json:"-"`
}
