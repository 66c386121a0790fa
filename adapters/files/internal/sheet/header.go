package sheet

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/backhaul/backhaul/adapters/files/internal/xlsx"
)

// HeaderRows is how many filled rows at the top of a table are searched for its header.
const HeaderRows = 20

// Key reduces a title to its letters and digits, in lower case and without accents, so that
// "Site code" is "site_code" and "Quantité" is "QUANTITE".
func Key(title string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFD.String(title))
}

// Titles returns the current row as a header. A title that is merged over several columns belongs to the first.
func (t *Table) Titles() []string {
	titles := make([]string, t.Width())
	for column := range titles {
		if !t.Has(column, xlsx.MergedAcross) {
			titles[column] = t.Text(column)
		}
	}
	return titles
}

// FindHeader skips title rows until matches accepts a row's cells, and reports whether it did.
func (t *Table) FindHeader(matches func(titles []string) bool) bool {
	for range HeaderRows {
		if !t.Next() {
			break
		}
		if titles := t.Titles(); matches(titles) {
			t.Header = titles
			return true
		}
	}
	return false
}

// Columns finds the header that has all the names, and returns their positions.
func (t *Table) Columns(names ...string) []int {
	columns, fewestMissing := slices.Repeat([]int{-1}, len(names)), names
	found := t.FindHeader(func(titles []string) bool {
		var missing []string
		for i, name := range names {
			if columns[i] = Position(titles, name); columns[i] < 0 {
				missing = append(missing, name)
			}
		}
		if len(missing) < len(fewestMissing) {
			fewestMissing = missing
		}
		return len(missing) == 0
	})
	if !found {
		t.FailTable("the header lacks the column %s", strings.Join(fewestMissing, ", "))
	}
	return columns
}

// Position returns the first column with a title, or -1.
func Position(titles []string, name string) int {
	key := Key(name)
	return slices.IndexFunc(titles, func(title string) bool { return title == name || Key(title) == key })
}
