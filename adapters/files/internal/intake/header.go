package intake

import (
	"slices"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
)

// headRow is one of the first rows of a table.
type headRow struct {
	number int
	texts  []string
}

func readHead(t *sheet.Table) (head []headRow) {
	for ahead := t.FromTop(); len(head) < sheet.HeaderRows && ahead.Next(); {
		head = append(head, headRow{ahead.Row, ahead.Titles()})
	}
	return head
}

// headerSearch finds a table's header and kind.
type headerSearch struct {
	*upload
	table *sheet.Table
	head  []headRow
	// name is that of the tab, or else of the file.
	name string
	// alone says that the file has no other table.
	alone bool
	// layouts holds, for each row of the head so far, how each kind fits it.
	layouts [][]*layout
}

// run returns a cursor on the header, or nil if there is none.
func (s *headerSearch) run() *rows {
	for _, fits := range []func(*layout, []*layout) bool{s.isComplete, s.isLikelyUpdate} {
		for i := range s.head {
			fitting := s.fitting(i, fits)
			if len(fitting) == 0 {
				continue
			}
			if lower := s.fitting(i+1, fits); len(lower) > 0 && s.continues(i, fitting[0], lower[0]) {
				i, fitting = i+1, lower
			}
			return s.open(i, fitting)
		}
	}
	s.explainFailure()
	return nil
}

func (s *headerSearch) fitting(row int, fits func(l *layout, others []*layout) bool) []*layout {
	if row >= len(s.head) {
		return nil
	}
	if row == len(s.layouts) {
		t, layouts := parseTitles(s.head[row].texts, s.Columns), []*layout{}
		for i := range kinds {
			if s.Kind == "" || s.Kind == kinds[i].name {
				layouts = append(layouts, kinds[i].match(t))
			}
		}
		s.layouts = append(s.layouts, layouts)
	}
	return keep(s.layouts[row], func(l *layout) bool { return fits(l, s.layouts[row]) })
}

func keep(layouts []*layout, wanted func(*layout) bool) []*layout {
	return slices.DeleteFunc(slices.Clone(layouts), func(l *layout) bool { return !wanted(l) })
}

func (s *headerSearch) expects(l *layout) bool { return s.Kind != "" || l.kind.hintedBy(s.name) }

func (s *headerSearch) isComplete(l *layout, _ []*layout) bool {
	return len(l.missing) == 0 && (l.certain || l.kind.isDated() || s.expects(l))
}

// isLikelyUpdate keeps a list of names, or a forecast that lacks a column, from passing for an update of master data.
func (s *headerSearch) isLikelyUpdate(l *layout, others []*layout) bool {
	if !l.isUpdate() || s.expects(l) {
		return l.isUpdate()
	}
	ignored := len(l.ignored())
	return s.alone && ignored < len(l.columns) && len(l.titles.periods) == 0 && !slices.ContainsFunc(others, func(other *layout) bool {
		return len(other.columns) > len(l.columns) || ignored > 0 && s.expects(other)
	})
}

// continues recognises a header of two rows, whose first titles are merged over both and whose lower
// row has the days of the weeks or months above.
func (s *headerSearch) continues(row int, upper, lower *layout) bool {
	if !upper.has("site") || len(lower.wide) <= len(upper.wide) || len(lower.titles.periods) == 0 {
		return false
	}
	site := upper.columns["site"]
	return site < len(s.head[row+1].texts) && s.head[row+1].texts[site] == s.head[row].texts[site]
}

// open chooses among the kinds that fit. The number of columns counts first, then the titles, then the
// table's name, and last the rows above the header.
func (s *headerSearch) open(row int, fitting []*layout) *rows {
	var above []string
	for _, title := range s.head[:row] {
		above = append(above, strings.Join(title.texts, " "))
	}
	heaviest := slices.MaxFunc(fitting, func(a, b *layout) int { return a.weight() - b.weight() }).weight()
	narrow := func(prefer func(*layout) bool) {
		if preferred := keep(fitting, prefer); len(preferred) > 0 {
			fitting = preferred
		}
	}
	narrow(func(l *layout) bool { return l.weight() == heaviest || l.certain && s.expects(l) })
	narrow(func(l *layout) bool { return l.certain })
	narrow(s.expects)
	narrow(func(l *layout) bool { return !givesWay(l, fitting) })
	undecided := len(fitting) > 1
	narrow(func(l *layout) bool { return l.kind.hintedBy(strings.Join(above, " ")) })

	t := s.table
	for t.Row < s.head[row].number {
		if !t.Next() {
			return nil
		}
	}
	if len(fitting) > 1 {
		var names []string
		for _, l := range fitting {
			names = append(names, l.kind.name)
		}
		t.Fail(-1, "these columns could hold %s: pass --kind, or put one of these words in the name of the file or tab", strings.Join(names, " or "))
		return nil
	}
	if undecided {
		s.note(sheet.Place{Table: t.Name}, "read as %s, going by the title above the header; if it is not, pass --kind", fitting[0].kind.name)
	}
	return newRows(s.upload, t, fitting[0], above)
}

// givesWay settles between a kind that yields and another. The first wins if it reads two columns more, and
// loses if it reads none more. One column leaves the question to the user, since packaging has a payload too.
func givesWay(l *layout, fitting []*layout) bool {
	return slices.ContainsFunc(fitting, func(other *layout) bool {
		more := len(other.columns) - len(l.columns)
		return l.kind.yields && !other.kind.yields && more >= 0 || other.kind.yields && more >= 2
	})
}

// explainFailure names the columns that the nearest kind lacks. A tab that is about something else is no error.
func (s *headerSearch) explainFailure() {
	var nearest *layout
	for _, l := range slices.Concat(s.layouts...) {
		if len(l.missing) == 0 || !s.expects(l) && l.weight() < 2 {
			continue
		}
		if nearest == nil || len(l.missing) < len(nearest.missing) || s.expects(l) && len(l.missing) == len(nearest.missing) {
			nearest = l
		}
	}
	// Reading the head once more reports a fault that has cut it short.
	t := s.table
	t.FindHeader(func([]string) bool { return false })
	switch {
	case nearest != nil:
		t.FailTable("the header lacks the column %s; a table of %s has %s, and --column THEIRS=%s reads another title as that",
			strings.Join(nearest.missing, ", "), nearest.kind.name, strings.Join(nearest.kind.names(expected), ", "), nearest.missing[0])
	case t.Tab == "":
		t.FailTable("found no header that Backhaul knows; 'backhaul template --help' lists the tables, and --column THEIRS=OURS maps other titles")
	case len(s.head) > 0:
		s.note(sheet.Place{Table: t.Name}, "skipped, as it has no header that Backhaul knows")
	}
}
