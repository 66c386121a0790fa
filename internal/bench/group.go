package bench

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"
)

// entry is the runs that differ only in their seed.
type entry []Run

// contest is the entries for one instance and stop limit.
type contest []entry

func compareContests(a, b Run) int {
	return cmp.Or(cmp.Compare(a.Instance, b.Instance), cmp.Compare(a.MaxStops, b.MaxStops))
}

func compareEntries(a, b Run) int {
	return cmp.Or(compareContests(a, b), cmp.Compare(a.LimitSeconds, b.LimitSeconds),
		cmp.Compare(a.Threads, b.Threads), cmp.Compare(a.Variant, b.Variant))
}

func group(runs []Run) []contest {
	slices.SortStableFunc(runs, compareEntries)
	var contests []contest
	for i, run := range runs {
		if i == 0 || compareContests(runs[i-1], run) != 0 {
			contests = append(contests, nil)
		}
		entries := &contests[len(contests)-1]
		if i == 0 || compareEntries(runs[i-1], run) != 0 {
			*entries = append(*entries, nil)
		}
		last := &(*entries)[len(*entries)-1]
		*last = append(*last, run)
	}
	return contests
}

func (c contest) title() string {
	return fmt.Sprintf("%s, stop limit %d", c[0][0].Instance, c[0][0].MaxStops)
}

func (c contest) bound() float64 { return c[0][0].Bound }

// label names an entry, with those settings in which the contest's entries differ.
func (c contest) label(e entry) string {
	label := e.name()
	if slices.ContainsFunc(c, func(other entry) bool { return other[0].LimitSeconds != e[0].LimitSeconds }) {
		label += ", " + e.limit()
	}
	if slices.ContainsFunc(c, func(other entry) bool { return other[0].Threads != e[0].Threads }) {
		label += fmt.Sprintf(", threads: %d", e[0].Threads)
	}
	return label
}

func (e entry) name() string {
	return strings.ReplaceAll(strings.Replace(e[0].Variant, ":", " without ", 1), ":", ", ")
}

func (e entry) limit() string {
	if limit := e[0].Options().Time; limit > time.Minute && limit%time.Minute == 0 {
		return fmt.Sprintf("%g min", limit.Minutes())
	}
	return fmt.Sprintf("%g s", e[0].LimitSeconds)
}

func (e entry) mean(of func(Run) float64) float64 {
	var sum float64
	for _, run := range e {
		sum += of(run)
	}
	return sum / float64(len(e))
}

func (e entry) cost() float64 { return e.mean(func(run Run) float64 { return float64(run.Cost) }) }
