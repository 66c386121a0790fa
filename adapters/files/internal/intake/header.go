package intake

import (
	"slices"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
)

// findLayout finds a table's header and kind. The user's choice counts first, then the titles,
// then the table's name. It returns false, with no error, for a tab that is about something else.
func findLayout(t *sheet.Table, name, chosen string) (layout, bool) {
	var fitting []layout
	var nearest layout
	found := t.FindHeader(func(titles []string) bool {
		for i := range kinds {
			k := &kinds[i]
			if chosen != "" && k.name != chosen {
				continue
			}
			l, expected := k.match(titles), chosen != "" || k.hintedBy(name)
			switch {
			case len(l.missing) == 0 && (expected || l.certain || k.quantityTitles != nil):
				fitting = append(fitting, l)
			case len(l.missing) > 0 && (expected || l.resembles()):
				if nearest.kind == nil || len(l.missing) < len(nearest.missing) || expected && len(l.missing) == len(nearest.missing) {
					nearest = l
				}
			}
		}
		return fitting != nil
	})
	switch {
	case found:
		return chooseLayout(t, fitting, name)
	case nearest.kind != nil:
		t.FailFile("the header lacks the column %s; a table of %s has %s", strings.Join(nearest.missing, ", "),
			nearest.kind.name, strings.Join(nearest.kind.required, ", "))
	case t.Tab == "":
		t.FailFile("found no header that Backhaul knows; 'backhaul template --help' lists the tables")
	}
	return layout{}, false
}

// resembles reports whether two of the kind's columns are there. Columns of days count as one, since
// any note with a digit in it passes for one.
func (l *layout) resembles() bool {
	found := len(l.kind.required) - len(l.missing)
	if l.spread != nil {
		found--
	}
	return found >= 2
}

func chooseLayout(t *sheet.Table, fitting []layout, name string) (layout, bool) {
	for _, prefer := range []func(layout) bool{
		func(l layout) bool { return l.certain },
		func(l layout) bool { return l.kind.hintedBy(name) },
	} {
		if preferred := slices.DeleteFunc(slices.Clone(fitting), func(l layout) bool { return !prefer(l) }); len(preferred) > 0 {
			fitting = preferred
		}
	}
	if len(fitting) > 1 {
		var names []string
		for _, l := range fitting {
			names = append(names, l.kind.name)
		}
		t.Fail(-1, "these columns could hold %s: pass --kind, or put one of these words in the name of the file or tab", strings.Join(names, " or "))
		return layout{}, false
	}
	for column, title := range t.Header {
		if first := sheet.Position(t.Header, title); first < column && fitting[0].uses(first) {
			t.Fail(column, "two columns have this title")
		}
	}
	return fitting[0], t.Err() == nil
}

// ignoredTitles lists the columns that play no part, so that a misspelt title is noticed.
func (l *layout) ignoredTitles(titles []string) []string {
	var ignored []string
	for column, title := range titles {
		if _, spread := slices.BinarySearch(l.spread, column); title != "" && !spread && !l.uses(column) {
			ignored = append(ignored, sheet.Quote(title))
		}
	}
	return ignored
}
