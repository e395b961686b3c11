package main

import (
	"context"
	"crypto/sha1"
	"encoding/csv"
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

const script = `local n = redis.call('INCR', KEYS[1]) if n % 10 == 0 then redis.call('EXPIRE', KEYS[1], 600) end return n`

// workload is a run of redis-benchmark, which fills in {tag} and __rand_int__.
type workload struct {
	name     string
	pipeline int
	command  string
}

func workloads() []workload {
	const set, get = "SET key:{tag}:__rand_int__ xxx", "GET key:{tag}:__rand_int__"
	return []workload{
		{"SET", 1, set}, {"GET", 1, get},
		{"SET -P 16", 16, set}, {"GET -P 16", 16, get},
		{"ZADD", 1, "ZADD zset:{tag} __rand_int__ member:__rand_int__"},
		{"XADD", 1, "XADD stream:{tag} * field value"},
		{"EVALSHA", 1, fmt.Sprintf("EVALSHA %x 1 counter:{tag}:__rand_int__", sha1.Sum([]byte(script)))},
	}
}

func measureTraffic(ctx context.Context, b *bench, s side) (figures []figure, err error) {
	err = b.withCluster(ctx, s, smallCluster, func(c *cluster) error {
		for _, port := range c.ports {
			if _, err := c.do(ctx, port, "SCRIPT", "LOAD", script); err != nil {
				return err
			}
		}
		for _, w := range workloads() {
			more, err := w.measure(ctx, tool(b.server, "redis-benchmark"), c, b.duration)
			if err != nil {
				return fmt.Errorf("%s: %w", w.name, err)
			}
			figures = append(figures, more...)
		}
		return nil
	})
	return figures, err
}

// measure repeats the workload with more requests until it lasts long enough:
// in cluster mode redis-benchmark keeps time in steps of 250 ms.
func (w workload) measure(ctx context.Context, client string, c *cluster, atLeast time.Duration) ([]figure, error) {
	for requests := int(atLeast.Seconds()*10_000+100) * min(w.pipeline, 8); ; {
		var r result
		u, err := c.during(ctx, func() (err error) {
			r, err = w.run(ctx, client, c.ports[0], requests)
			return err
		})
		if err != nil {
			return nil, err
		}
		if float64(requests)/r.rate >= atLeast.Seconds() {
			return []figure{
				{w.name + ", requests", r.rate / 1000, perSecond},
				{w.name + ", requests for the servers' CPU", float64(requests) / 1000 / u.cpu.Seconds(), perCPUSecond},
				{w.name + ", p99 latency", r.p99, milliseconds},
			}, nil
		}
		requests = int(1.25 * r.rate * atLeast.Seconds())
	}
}

type result struct{ rate, p99 float64 }

func (w workload) run(ctx context.Context, client string, port, requests int) (result, error) {
	args := fmt.Sprintf("--cluster -p %d -c 50 -r 100000 -n %d -P %d --csv %s", port, requests, w.pipeline, w.command)
	out, err := output(exec.CommandContext(ctx, client, strings.Fields(args)...))
	if err != nil {
		return result{}, err
	}
	return parseResult(out)
}

func parseResult(out string) (r result, err error) {
	const rateColumn, p99Column = 1, 6
	lines := strings.Split(strings.TrimSpace(out), "\n")
	row, err := csv.NewReader(strings.NewReader(lines[len(lines)-1])).Read()
	if err != nil || len(row) <= p99Column {
		return result{}, fmt.Errorf("redis-benchmark printed no result:\n%s", out)
	}
	rate, rateErr := strconv.ParseFloat(row[rateColumn], 64)
	p99, p99Err := strconv.ParseFloat(row[p99Column], 64)
	return result{rate, p99}, errors.Join(rateErr, p99Err)
}
