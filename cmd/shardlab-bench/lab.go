package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"strconv"
	"strings"

	"github.com/shardlab/shardlab/node/event"
	"github.com/shardlab/shardlab/sandbox"
)

// labSide runs the shardlab binary, with the verbs that a user would type.
type labSide struct {
	binary string
	// descriptors is the limit on open files, unless it is 0.
	descriptors int
}

func (l labSide) verb(ctx context.Context, c *cluster, args ...string) (string, error) {
	args = append([]string{l.binary, "--dir", c.dir}, args...)
	if l.descriptors > 0 {
		args = append([]string{"sh", "-c", fmt.Sprintf(`ulimit -n %d && exec "$@"`, l.descriptors), "sh"}, args...)
	}
	cmd := exec.CommandContext(ctx, args[0], args[1:]...)
	cmd.Dir = c.dir // where there is no config.sh
	return output(cmd)
}

func (l labSide) launch(ctx context.Context, c *cluster) error {
	_, err := l.verb(ctx, c, "up", "-d", "--nodes", strconv.Itoa(len(c.ports)), "--port", strconv.Itoa(c.ports[0]),
		"--node-timeout", c.nodeTimeout.String())
	return err
}

func (l labSide) halt(ctx context.Context, c *cluster) error {
	_, err := l.verb(ctx, c, "stop")
	return err
}

func (l labSide) processes(ctx context.Context, c *cluster) ([]int, error) {
	out, err := l.verb(ctx, c, "status", "--json")
	if err != nil {
		return nil, err
	}
	var status sandbox.Status
	err = json.Unmarshal([]byte(out), &status)
	return []int{status.PID}, err
}

func (l labSide) crash(ctx context.Context, c *cluster, ports ...int) error {
	args := []string{"kill"}
	for _, port := range ports {
		args = append(args, strconv.Itoa(port))
	}
	_, err := l.verb(ctx, c, args...)
	return err
}

func (l labSide) reshard(ctx context.Context, c *cluster, from, to shard, slots int) error {
	_, err := l.verb(ctx, c, "reshard", "--from", from.id, "--to", to.id, "--count", strconv.Itoa(slots))
	return err
}

// suspicions counts how often one node has flagged another PFAIL. Real servers keep no such count.
func (l labSide) suspicions(ctx context.Context, c *cluster) (int, error) {
	journal, err := l.verb(ctx, c, "events", "--json")
	return strings.Count(journal, fmt.Sprintf(`"kind":%q`, event.PFail)), err
}
