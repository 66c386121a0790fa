package intake

import (
	"slices"
	"strings"
	"unicode"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
)

// skipper recognises the rows of a table that are not data.
type skipper struct {
	*rows
	headerRow int
	// keys are the columns that say what a row is about.
	keys []int
	// pageTitles are the rows above the header, without their digits. A printed list repeats them on each page.
	pageTitles []string
}

func newSkipper(r *rows, above []string) skipper {
	s := skipper{rows: r, headerRow: r.Row}
	for _, name := range r.kind.names(key) {
		if r.has(name) {
			s.keys = append(s.keys, r.columns[name])
		}
	}
	for _, title := range above {
		if strings.ContainsFunc(title, unicode.IsLetter) {
			s.pageTitles = append(s.pageTitles, lettersOf(title))
		}
	}
	return s
}

func lettersOf(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) {
			return r
		}
		return -1
	}, text)
}

func (s skipper) lacksKey() bool {
	return slices.ContainsFunc(s.keys, func(column int) bool { return s.Text(column) == "" })
}

// isDecoration recognises a repeated header, a row of weekdays under the dates, and the text around a printed list.
func (s skipper) isDecoration() bool {
	outsideFrame := s.Separator == '|' && s.Header[0] == "" && s.Fields() == 1
	return outsideFrame || s.repeatsHeader() || s.lacksKey() && slices.Contains(s.pageTitles, lettersOf(strings.Join(s.Titles(), "")))
}

func (s skipper) repeatsHeader() bool {
	for _, column := range s.used {
		text := s.Text(column)
		_, isWide := slices.BinarySearch(s.wide, column)
		if text != s.Header[column] && (s.wide == nil || text != "" && (!isWide || len(sheet.Weekdays(text)) == 0)) {
			return false
		}
	}
	// A row of a wide table needs something in it to be a header rather than an empty row.
	return s.wide == nil || s.Text(s.wide[0]) != ""
}

// isUnits recognises a row right under the header that has only the units of the columns.
func (s skipper) isUnits() bool {
	if s.Row != s.headerRow+1 {
		return false
	}
	filled := slices.DeleteFunc(slices.Clone(s.used), func(column int) bool { return s.cellAt(column).isBlank() })
	return !slices.ContainsFunc(filled, func(column int) bool { return s.unitIn(column) == "" })
}

func (s skipper) unitIn(column int) string {
	written, m := strings.Trim(s.Text(column), "()[]"), s.cellAt(column).measure
	if m.unit == nil || m.unit(written) == "" {
		return ""
	}
	return written
}

func (s skipper) stateUnits() {
	for _, column := range s.used {
		if written := s.unitIn(column); written != "" {
			s.stateUnit(s.cellAt(column).measure, written, s.Place(column))
		}
	}
}

// isSum recognises a total or a subtotal. A row that is complete otherwise is data: a supplier may be called Total.
func (s skipper) isSum() bool {
	first := 0
	for s.Text(first) == "" && first < s.Width() {
		first++
	}
	label := s.Text(first)
	if len(s.keys) <= 1 {
		return isTotalWord(label) && (s.Text(first+1) == "" || s.wide != nil)
	}
	// SAP marks a sum with a star for each level.
	if stars, _, _ := strings.Cut(label, " "); strings.Trim(stars, "*") == "" {
		return s.lacksKey() || first < len(s.Header) && s.Header[first] == "" || stars == s.Text(s.keys[0])
	}
	if !s.lacksKey() {
		// A pivot table has a site's subtotal in place of a commodity.
		return s.kind.isDated() && isTotalWord(s.Text(s.keys[1]))
	}
	return slices.ContainsFunc(append([]int{first}, s.keys...), func(column int) bool { return mentionsTotal(s.Text(column)) })
}
