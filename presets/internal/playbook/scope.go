package playbook

import (
	"cmp"
	"fmt"
	"maps"
	"net"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

// sort is what a name stands for.
type sort int

const (
	replySort sort = iota
	nodeSort
	eventSort
	clusterSort
)

// clusterName is given from the start.
const clusterName = "cluster"

func (s sort) fields() []string {
	switch s {
	case nodeSort:
		return slices.Sorted(maps.Keys(nodeFields(sandbox.Status{}, sandbox.NodeStatus{})))
	case eventSort:
		return slices.Sorted(maps.Keys(eventFields(event.Event{}, 0)))
	case clusterSort:
		return slices.Sorted(maps.Keys(clusterFields(sandbox.Status{})))
	}
	return nil
}

// none is the value of a field that does not apply.
const none = "none"

// knownNodes is the one field that the status does not have.
const knownNodes = "known_nodes"

// The fields have the names that they have in the JSON of status and events.

func nodeFields(s sandbox.Status, n sandbox.NodeStatus) map[string]string {
	host, _, _ := net.SplitHostPort(cmp.Or(n.RealAddr, n.Addr))
	primary, rank, votes, slots := none, none, none, none
	if n.ReplicaOf != nil {
		primary = strconv.Itoa(*n.ReplicaOf)
	}
	if n.Election != nil {
		rank, votes = strconv.Itoa(n.Election.Rank), strconv.Itoa(len(n.Election.Voters))
	}
	if len(n.Slots) > 0 {
		slots = strings.ReplaceAll(strings.Trim(fmt.Sprint(n.Slots), "[]"), " ", ",")
	}
	replicas := 0
	for _, r := range s.Nodes {
		if r.ReplicaOf != nil && *r.ReplicaOf == n.Port && r.LinkUp {
			replicas++
		}
	}
	return map[string]string{
		"port": strconv.Itoa(n.Port), "bus_port": strconv.Itoa(n.BusPort), "host": host,
		"id": n.ID, "short_id": fmt.Sprintf("%.8s", n.ID),
		"state": string(n.State), "role": string(n.Role), "replica_of": primary, "slots": slots,
		"config_epoch": fmt.Sprint(n.ConfigEpoch), "current_epoch": fmt.Sprint(n.CurrentEpoch),
		"cluster_ok": strconv.FormatBool(n.ClusterOK), "link_up": strconv.FormatBool(n.LinkUp),
		"keys": strconv.Itoa(n.Keys), "replication_offset": fmt.Sprint(n.ReplicationOffset), "lag": fmt.Sprint(n.Lag),
		"rank": rank, "votes": votes, "last_vote_epoch": fmt.Sprint(n.LastVoteEpoch),
		"replicas": strconv.Itoa(replicas), knownNodes: none,
	}
}

func eventFields(e event.Event, after time.Duration) map[string]string {
	return map[string]string{
		"node": strconv.Itoa(e.Node), "peer": strconv.Itoa(e.Peer), "epoch": fmt.Sprint(e.Epoch), "rule": string(e.Rule),
		"count": strconv.Itoa(e.Count), "text": e.Text,
		"after": fmt.Sprintf("%.2f s", after.Seconds()), "after_ms": fmt.Sprint(after.Milliseconds()),
	}
}

func clusterFields(s sandbox.Status) map[string]string {
	keys := 0
	for _, n := range s.Nodes {
		if len(n.Slots) > 0 {
			keys += n.Keys
		}
	}
	return map[string]string{
		"keys": strconv.Itoa(keys), "problems": strconv.Itoa(len(s.Problems)),
		"ready": strconv.FormatBool(s.Ready), "current_epoch": fmt.Sprint(s.CurrentEpoch),
		"node_timeout": fmt.Sprintf("%g s", float64(s.NodeTimeoutMillis)/1000), "node_timeout_ms": fmt.Sprint(s.NodeTimeoutMillis),
	}
}

// valuesOf returns all that a field can be, or nil if that is not a few words.
func valuesOf(field string) []string {
	switch field {
	case "state":
		return asStrings([]sandbox.State{sandbox.Running, sandbox.Paused, sandbox.Down})
	case "role":
		return asStrings([]node.Role{node.Primary, node.Replica})
	case "ready", "cluster_ok", "link_up":
		return []string{"true", "false"}
	case "rule":
		var rules []string
		for _, kind := range event.Kinds() {
			rules = append(rules, asStrings(kind.Rules())...)
		}
		slices.Sort(rules)
		return slices.Compact(rules)
	}
	return nil
}

// Scope is what the names stand for at one moment of a run. The zero value has none.
type Scope struct {
	// Status is where the fields of nodes and of the cluster are read from.
	Status sandbox.Status
	// Views returns what each running node believes now.
	Views func() map[int][]node.Belief

	// A name is in nodes or in fixed. There, the empty field is the name's own value.
	nodes map[string]int
	fixed map[string]map[string]string
}

// NameNode names the node with a port, whatever becomes of it.
func (s *Scope) NameNode(name string, port int) {
	if s.nodes == nil {
		s.nodes = map[string]int{}
	}
	s.nodes[name] = port
}

// NameReply names the text of a reply.
func (s *Scope) NameReply(name, reply string) { s.fix(name, map[string]string{"": reply}) }

// NameEvent names an event that came some time after the last action.
func (s *Scope) NameEvent(name string, e event.Event, after time.Duration) {
	fields := eventFields(e, after)
	fields[""] = e.Text
	s.fix(name, fields)
}

func (s *Scope) fix(name string, fields map[string]string) {
	if s.fixed == nil {
		s.fixed = map[string]map[string]string{}
	}
	delete(s.nodes, name)
	s.fixed[name] = fields
}

// Fill returns a template's text with the values in it.
func (s *Scope) Fill(t Template) (string, error) { return t.fill(s.value) }

// FillAll is Fill for each of some words.
func (s *Scope) FillAll(templates []Template) (words []string, err error) {
	words = make([]string, len(templates))
	for i, t := range templates {
		if words[i], err = s.Fill(t); err != nil {
			return nil, err
		}
	}
	return words, nil
}

// Port returns the port of the node that a template names, or 0 for an empty one.
func (s *Scope) Port(t Template) (int, error) {
	name, err := s.Fill(t)
	if err != nil || t == "" {
		return 0, err
	}
	n, err := s.Status.Find(name)
	return n.Port, err
}

func (s *Scope) value(r reference) (string, error) {
	port, isNode := s.nodes[r.name]
	switch {
	case r.name == clusterName:
		return clusterFields(s.Status)[r.field], nil
	case r.isPosition():
		n, err := s.Status.Find(r.name)
		if err != nil {
			return "", err
		}
		port = n.Port
	case !isNode:
		return s.fixed[r.name][r.field], nil
	}
	if r.field == "" {
		return strconv.Itoa(port), nil
	}
	n, present := s.Status.Node(port)
	if !present {
		return "", fmt.Errorf("$%s is %d, which has been removed", r.name, port)
	}
	if r.field == knownNodes && n.State != sandbox.Down {
		return strconv.Itoa(len(slices.DeleteFunc(slices.Clone(s.Views()[port]), func(b node.Belief) bool { return b.Handshake }))), nil
	}
	return nodeFields(s.Status, n)[r.field], nil
}
