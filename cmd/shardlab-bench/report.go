package main

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"time"
)

// figure is one thing that was measured on one side.
type figure struct {
	name  string
	value float64
	unit  unit
}

type unit string

const (
	milliseconds unit = "ms"
	megabytes    unit = "MB"
	ofACore      unit = "% of a core"
	perSecond    unit = "k/s"
	perCPUSecond unit = "k/CPU s"
	occurrences  unit = ""
)

func (u unit) moreIsBetter() bool { return u == perSecond || u == perCPUSecond }

func timeFigure(name string, d time.Duration) figure {
	return figure{name, float64(d) / float64(time.Millisecond), milliseconds}
}

func memoryFigure(name string, bytes int64) figure {
	return figure{name, float64(bytes) / (1 << 20), megabytes}
}

func (f figure) String() string { return threeDigits(f.value) + " " + string(f.unit) }

func threeDigits(x float64) string {
	decimals := 0
	if x > 0 {
		decimals = max(2-int(math.Floor(math.Log10(x))), 0)
	}
	return strconv.FormatFloat(x, 'f', decimals, 64)
}

// advantage is how many times better ours is than theirs.
func advantage(theirs, ours figure) float64 {
	if ours.unit.moreIsBetter() {
		return ours.value / theirs.value
	}
	return theirs.value / ours.value
}

const rowFormat = "| %-52s | %18s | %18s | %12s | %14s |\n"

// printHeading begins a Markdown table.
func printHeading(out io.Writer) {
	fmt.Fprintf(out, rowFormat, "Measure", "Real servers", "shardlab", "Times better", "By round")
	fmt.Fprintf(out, rowFormat, "---", "---:", "---:", "---:", "---:")
}

// printRows pairs the figures of some rounds in order. Theirs may be missing.
func printRows(out io.Writer, theirRounds, ourRounds [][]figure) {
	theirs := medianFigures(theirRounds)
	for i, f := range medianFigures(ourRounds) {
		var peer, ratio, spread string
		if i < len(theirs) {
			peer, ratio = theirs[i].String(), threeDigits(advantage(theirs[i], f))
			var ratios []float64
			for round := range ourRounds {
				ratios = append(ratios, advantage(theirRounds[round][i], ourRounds[round][i]))
			}
			if len(ratios) > 1 {
				spread = threeDigits(slices.Min(ratios)) + "–" + threeDigits(slices.Max(ratios))
			}
		}
		fmt.Fprintf(out, rowFormat, f.name, peer, f, ratio, spread)
	}
}

// medianOf runs an experiment several times.
func medianOf(runs int, experiment func() (time.Duration, error)) (time.Duration, error) {
	times := make([]time.Duration, runs)
	for i := range times {
		var err error
		if times[i], err = experiment(); err != nil {
			return 0, err
		}
	}
	return median(times), nil
}

// medianFigures returns the median of each figure, which every round has in the same place.
func medianFigures(rounds [][]figure) []figure {
	figures := slices.Clone(rounds[0])
	for i := range figures {
		var values []float64
		for _, round := range rounds {
			values = append(values, round[i].value)
		}
		figures[i].value = median(values)
	}
	return figures
}

func median[T time.Duration | float64](values []T) T {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}
