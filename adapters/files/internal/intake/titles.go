package intake

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/period"
	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
)

// Renaming reads a column as if it had another title. An empty title leaves the column out.
type Renaming struct{ theirs, ours string }

// ParseColumns reads the values of --column, each of which is THEIRS=OURS.
func ParseColumns(mappings []string) (renamings []Renaming, err error) {
	var names []string
	for _, k := range kinds {
		names = append(names, k.names(optional)...)
		if k.isDated() {
			names = append(names, k.name)
		}
	}
	slices.Sort(names)
	for _, mapping := range mappings {
		equals := strings.LastIndex(mapping, "=")
		if equals < 0 || strings.TrimSpace(mapping[:equals]) == "" {
			return nil, fmt.Errorf("--column is %q: write THEIRS=OURS, as in \"Ship-to=site\"", mapping)
		}
		r := Renaming{strings.TrimSpace(mapping[:equals]), strings.TrimSpace(mapping[equals+1:])}
		if r.ours != "" && sheet.Position(names, r.ours) < 0 && !isPeriodTitle(r.ours) && !isTitleOf(r.ours, siteTitles, commodityTitles) {
			return nil, fmt.Errorf("--column is %q, but Backhaul has no column %q: choose from %s", mapping, r.ours, strings.Join(slices.Compact(names), ", "))
		}
		renamings = append(renamings, r)
	}
	return renamings, nil
}

func isTitleOf(text string, lists ...[]string) bool {
	return slices.Contains(slices.Concat(lists...), sheet.Key(text))
}

// titles is a row that may be a header.
type titles struct {
	// texts are the titles after renaming.
	texts []string
	// renamed has, for each column, the index of the renaming that applied to it, or -1.
	renamed []int
	// columns gives the first column for each sheet.Key, and chosen those that the user has named.
	columns, chosen map[string]int
	// withUnit does the same for the first part of titles such as "Length (m)".
	withUnit map[string]titleWithUnit
	// periods are the columns whose titles are dates, weeks or months.
	periods []int
}

type titleWithUnit struct {
	column int
	unit   string
}

var unitInTitle = regexp.MustCompile(`^(.+?)(?:\s*[(\[]\s*(?:in |en )?([^)\]]+)[)\]]|[\s_,]+(?:in |en )?([\pL\p{Sc}%/]+))$`)

func parseTitles(written []string, renamings []Renaming) *titles {
	t := &titles{texts: slices.Clone(written), columns: map[string]int{}, chosen: map[string]int{}, withUnit: map[string]titleWithUnit{}}
	t.renamed = slices.Repeat([]int{-1}, len(written))
	for column := len(written) - 1; column >= 0; column-- {
		text := written[column]
		if text == "" {
			continue
		}
		renaming := slices.IndexFunc(renamings, func(r Renaming) bool {
			return r.theirs == text || sheet.Key(text) != "" && sheet.Key(r.theirs) == sheet.Key(text)
		})
		if renaming >= 0 {
			text, t.renamed[column] = renamings[renaming].ours, renaming
			t.texts[column], t.chosen[sheet.Key(text)] = text, column
		}
		t.columns[sheet.Key(text)] = column
		if parts := unitInTitle.FindStringSubmatch(text); parts != nil {
			t.withUnit[sheet.Key(parts[1])] = titleWithUnit{column, parts[2] + parts[3]}
		}
		if isPeriodTitle(text) {
			t.periods = append(t.periods, column)
		}
	}
	return t
}

func isPeriodTitle(text string) bool {
	_, isNamed := period.Parse(text, "")
	return isNamed || sheet.LooksLikeDate(text)
}

// find returns the column with the first of some titles, or -1. It also returns that title, and the
// unit that the column's own title adds to it.
func (t *titles) find(wanted []string, m *measure) (column int, title, unit string) {
	for _, columns := range []map[string]int{t.chosen, t.columns} {
		for _, title := range wanted {
			if column, found := columns[title]; found {
				return column, title, ""
			}
		}
	}
	for _, title := range wanted {
		if found, ok := t.withUnit[title]; ok && m.unit != nil && m.unit(found.unit) != "" {
			return found.column, title, found.unit
		}
	}
	return -1, "", ""
}

func isTotalWord(text string) bool { return slices.Contains(totalWords, sheet.Key(text)) }

// mentionsTotal recognises the label of a sum, alone or beside other words as in "0010 Total".
func mentionsTotal(text string) bool {
	parts := strings.Fields(text)
	return isTotalWord(text) || len(parts) > 1 && (isTotalWord(parts[0]) || isTotalWord(parts[len(parts)-1]))
}
