package engine

import "strings"

// HelpTopic describes one subcommand.
type HelpTopic struct{ Name, Usage, Summary string }

// ReplyHelp answers the HELP subcommand.
func (c *Call) ReplyHelp(topics []HelpTopic) {
	c.Reply.Array(1 + 2*len(topics))
	c.Reply.Simple(strings.ToUpper(c.Args[0]) + " <subcommand> [<arg> [value] [opt] ...]. Subcommands are:")
	for _, topic := range topics {
		c.Reply.Simple(strings.TrimSpace(strings.ToUpper(topic.Name) + " " + topic.Usage))
		c.Reply.Simple("    " + topic.Summary)
	}
}
