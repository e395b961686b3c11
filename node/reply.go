package node

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/internal/wire/resp"
)

// Reply is a server's answer to a command.
type Reply struct {
	Type ReplyType `json:"type"`
	// Text is a string, an error, or the digits of a number.
	Text  string  `json:"text,omitempty"`
	Int   int64   `json:"int,omitempty"`
	Items []Reply `json:"items,omitempty"`
}

// ReplyType is one of the types of RESP2. Those of RESP3 are mapped to them.
type ReplyType string

// The types of reply.
const (
	StatusReply  ReplyType = "status"
	ErrorReply   ReplyType = "error"
	IntegerReply ReplyType = "integer"
	StringReply  ReplyType = "string"
	ArrayReply   ReplyType = "array"
	NilReply     ReplyType = "nil"
)

// ReplyError is an error reply, such as "MOVED 12182 127.0.0.1:30003".
type ReplyError string

func (e ReplyError) Error() string { return string(e) }

// Err returns an error reply as a ReplyError, and nil for any other.
func (r Reply) Err() error {
	if r.Type == ErrorReply {
		return ReplyError(r.Text)
	}
	return nil
}

// String lays the reply out as valkey-cli does on a terminal.
func (r Reply) String() string {
	switch r.Type {
	case ErrorReply:
		return "(error) " + r.Text
	case IntegerReply:
		return "(integer) " + r.Text
	case StringReply:
		return resp.Quote(r.Text)
	case NilReply:
		return "(nil)"
	case ArrayReply:
		return listing(r.Items)
	}
	return r.Text
}

func listing(items []Reply) string {
	if len(items) == 0 {
		return "(empty array)"
	}
	width := len(strconv.Itoa(len(items)))
	indent := "\n" + strings.Repeat(" ", width+len(") "))
	lines := make([]string, len(items))
	for i, item := range items {
		lines[i] = fmt.Sprintf("%*d) %s", width, i+1, strings.ReplaceAll(item.String(), "\n", indent))
	}
	return strings.Join(lines, "\n")
}

func newReply(v resp.Value) Reply {
	switch v.Kind {
	case resp.KindSimple:
		return Reply{Type: StatusReply, Text: v.Text}
	case resp.KindError:
		return Reply{Type: ErrorReply, Text: v.Text}
	case resp.KindInteger, resp.KindBool:
		return Reply{Type: IntegerReply, Text: strconv.FormatInt(v.Int, 10), Int: v.Int}
	case resp.KindNull:
		return Reply{Type: NilReply}
	case resp.KindVerbatim:
		_, text, _ := strings.Cut(v.Text, ":")
		return Reply{Type: StringReply, Text: text}
	case resp.KindBulk, resp.KindDouble, resp.KindBigNumber:
		return Reply{Type: StringReply, Text: v.Text}
	}
	items := make([]Reply, len(v.Items))
	for i, item := range v.Items {
		items[i] = newReply(item)
	}
	return Reply{Type: ArrayReply, Items: items}
}
