package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/shardlab/shardlab/node"
	"github.com/shardlab/shardlab/sandbox"
)

func measureStart(ctx context.Context, b *bench, s side) ([]figure, error) {
	detached, err := b.timeStarts(ctx, s)
	inTest := detached // real servers have no quicker way
	if _, ours := s.(labSide); ours && err == nil {
		inTest, err = medianOf(b.runs, func() (time.Duration, error) { return startInProcess(ctx) })
	}
	return []figure{timeFigure("6 nodes, `up -d` to ready", detached), timeFigure("6 nodes, `sandboxtest.Start`", inTest)}, err
}

func (b *bench) timeStarts(ctx context.Context, s side) (time.Duration, error) {
	return medianOf(b.runs, func() (took time.Duration, err error) {
		err = b.withCluster(ctx, s, smallCluster, func(c *cluster) error {
			took = c.took
			return nil
		})
		return took, err
	})
}

// startInProcess times the call that sandboxtest.Start makes, and the check.
func startInProcess(ctx context.Context) (took time.Duration, err error) {
	began := time.Now()
	err = inProcess(ctx, func(_ *sandbox.Sandbox, c *cluster) error {
		err := c.awaitReady(ctx)
		took = time.Since(began)
		return err
	})
	return took, err
}

// inProcess runs an experiment on a sandbox such as a Go test has.
func inProcess(ctx context.Context, experiment func(*sandbox.Sandbox, *cluster) error) error {
	s, err := sandbox.Start(ctx, sandbox.WithPort(0))
	if err != nil {
		return err
	}
	c := &cluster{clients: map[int]*node.Client{}}
	status, err := s.Status(ctx)
	for _, n := range status.Nodes {
		c.ports = append(c.ports, n.Port)
	}
	if err == nil {
		err = experiment(s, c)
	}
	c.disconnect()
	return errors.Join(err, s.Stop(ctx))
}

func measureIdle(ctx context.Context, b *bench, s side) (figures []figure, err error) {
	err = b.withCluster(ctx, s, smallCluster, func(c *cluster) error {
		figures, err = b.idleFigures(ctx, c)
		return err
	})
	return figures, err
}

func measureLarge(ctx context.Context, b *bench, s side) (figures []figure, err error) {
	err = b.withCluster(ctx, s, b.nodes, func(c *cluster) error {
		idle, err := b.idleFigures(ctx, c)
		figures = append([]figure{timeFigure(fmt.Sprintf("%d nodes to ready", b.nodes), c.took)}, idle...)
		return err
	})
	return figures, err
}

func (b *bench) idleFigures(ctx context.Context, c *cluster) ([]figure, error) {
	// The first spell lets what is left of forming die down.
	if _, err := c.idle(ctx, b.duration/2); err != nil {
		return nil, err
	}
	u, err := c.idle(ctx, b.duration)
	return idleFigures(len(c.ports), u, b.duration), err
}

func idleFigures(nodes int, u usage, over time.Duration) []figure {
	return []figure{
		memoryFigure(fmt.Sprintf("%d nodes idle, memory", nodes), u.memory),
		{fmt.Sprintf("%d nodes idle, CPU", nodes), 100 * u.cpu.Seconds() / over.Seconds(), ofACore},
	}
}
