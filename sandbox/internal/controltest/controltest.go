// Package controltest has what the tests of package sandbox share with those of
// the client libraries, which are in a module of their own.
package controltest

import (
	"errors"
	"strconv"
	"testing"
	"time"

	"github.com/shardlab/shardlab/node/testdata/testkit"
	"github.com/shardlab/shardlab/sandbox"
)

// Patient is a node timeout that no busy machine reaches, for tests in which nobody should be suspected.
var Patient = sandbox.WithNodeTimeout(time.Minute)

// Status returns a sandbox's status.
func Status(tb testing.TB, c sandbox.Control) sandbox.Status {
	tb.Helper()
	status, err := c.Status(tb.Context())
	testkit.NoError(tb, err)
	return status
}

// Find returns the node that a name stands for now.
func Find(tb testing.TB, c sandbox.Control, name string) sandbox.NodeStatus {
	tb.Helper()
	n, err := Status(tb, c).Find(name)
	testkit.NoError(tb, err)
	return n
}

// NameOf returns a name that stays with a node, whatever its role.
func NameOf(n sandbox.NodeStatus) string { return strconv.Itoa(n.Port) }

// Send returns the text of a command's reply, which must not be an error.
func Send(tb testing.TB, c sandbox.Control, name string, args ...string) string {
	tb.Helper()
	reply, err := c.Do(testkit.Bounded(tb), name, args...)
	testkit.NoError(tb, errors.Join(err, reply.Err()))
	return reply.Text
}
