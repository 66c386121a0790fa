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
	// keys are the columns that say what a row is about.
	keys []int
	// pageTitles are the rows above the header, without their digits. A printed list repeats them on each page.
	pageTitles []string
}

func newSkipper(r *rows, above []string) skipper {
	s := skipper{rows: r}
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

// isSum recognises a total or a subtotal. A row that is complete otherwise is data: a supplier may be called Total.
func (s skipper) isSum() bool {
	first := 0
	for s.Text(first) == "" && first < s.Width() {
		first++
	}
	// SAP marks a sum with a star for each level.
	label := s.Text(first)
	if stars, _, _ := strings.Cut(label, " "); strings.Trim(stars, "*") == "" && len(s.keys) > 1 {
		return s.lacksKey() || first < len(s.Header) && s.Header[first] == "" || stars == s.Text(s.keys[0])
	}
	if _, alone := isTotal(label); alone && s.Text(first+1) == "" {
		return true
	}
	for i, column := range s.keys {
		if total, alone := isTotal(s.Text(column)); total && s.lacksKey() || alone && i > 0 && s.kind.isDated() {
			return true
		}
	}
	total, _ := isTotal(label)
	return total && s.lacksKey()
}
