package intake

import (
	"cmp"
	"math"
	"slices"

	"github.com/backhaul/backhaul/events"
)

// How a value in a file relates to the one in force.
const (
	New       = "new"
	Changed   = "changed"
	Removed   = "removed"
	Unchanged = "unchanged"
)

// TableChanges compares the values in a file's tables of one kind with those in force.
type TableChanges struct {
	Table     string `json:"table"`
	New       int    `json:"new"`
	Changed   int    `json:"changed"`
	Removed   int    `json:"removed"`
	Unchanged int    `json:"unchanged"`
	// Values lists at most 200: the largest changes first, and unchanged values last.
	Values []Change `json:"values"`
}

// Change is one value as it was read, beside the one in force.
type Change struct {
	// Status is "new", "changed", "removed" or "unchanged".
	Status string `json:"status"`
	// Row is 0 for a value that no row states.
	Row int `json:"row,omitempty"`
	// Subject holds the codes that the value is about.
	Subject string `json:"subject,omitempty"`
	// Field is the name of a column, or the date of a quantity.
	Field  string `json:"field"`
	Before string `json:"before,omitempty"`
	After  string `json:"after,omitempty"`
}

const (
	changesListed = 200
	largestChange = math.MaxFloat64
)

// changeList counts all values, and keeps only those that may end up among the largest changes.
type changeList struct {
	counts map[string]int
	kept   []rankedChange
	// least is the size that a change must exceed, once the list has been full.
	least *float64
}

type rankedChange struct {
	Change
	size float64
}

// add calls describe only for a change that is kept.
func (l *changeList) add(status string, difference float64, describe func() Change) {
	if l.counts == nil {
		l.counts = map[string]int{}
	}
	l.counts[status]++
	size := math.Abs(difference)
	if status == Unchanged {
		size = -1
	}
	if l.least != nil && size <= *l.least {
		return
	}
	if l.kept = append(l.kept, rankedChange{describe(), size}); len(l.kept) == 2*changesListed {
		l.trim()
		l.least = new(l.kept[changesListed-1].size)
	}
}

func (l *changeList) trim() {
	slices.SortStableFunc(l.kept, func(a, b rankedChange) int { return cmp.Compare(b.size, a.size) })
	l.kept = l.kept[:min(len(l.kept), changesListed)]
}

// number is a value that may be absent.
type number struct {
	value  events.Decimal
	stated bool
}

func (n number) String() string {
	if !n.stated {
		return ""
	}
	return n.value.String()
}

// compare records a change of a number. name gives its subject and field, and is called only if the change is kept.
func (l *changeList) compare(row int, before, after number, name func() (subject, field string)) {
	status := Changed
	switch {
	case !before.stated && !after.stated:
		return
	case !before.stated:
		status = New
	case !after.stated:
		status = Removed
	case before == after:
		status = Unchanged
	}
	l.add(status, after.value.Sub(before.value).Float(), func() Change {
		subject, field := name()
		return Change{status, row, subject, field, before.String(), after.String()}
	})
}

func (l *changeList) result(table string) TableChanges {
	l.trim()
	result := TableChanges{table, l.counts[New], l.counts[Changed], l.counts[Removed], l.counts[Unchanged], []Change{}}
	for _, kept := range l.kept {
		result.Values = append(result.Values, kept.Change)
	}
	return result
}
