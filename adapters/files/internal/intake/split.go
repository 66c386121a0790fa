package intake

import (
	"regexp"
	"slices"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
)

// splitCheck finds a number such as 1,200 that was written without quotes in a file whose cells are
// separated by commas. It has become two cells, and the second may land in a column that nobody reads.
type splitCheck struct {
	*rows
	numbers []int
	// headerFields and fewestFields count the cells of the header and of the shortest row, empty ones included.
	headerFields, fewestFields int
	suspects                   []suspect
}

// suspect is a pair of cells that would make one number.
type suspect struct {
	place  sheet.Place
	joined string
	fields int
	// spills says that the second cell is in a column that is ignored.
	spills bool
}

var splitNumber = regexp.MustCompile(`^\d+,\d{1,3}(\.\d+)?$`)

func newSplitCheck(r *rows, numbers []int) splitCheck {
	if r.Separator != ',' {
		numbers = nil
	}
	return splitCheck{rows: r, numbers: slices.Sorted(slices.Values(numbers)), headerFields: r.Fields(), fewestFields: maxValues}
}

func (s *splitCheck) look() {
	const mostSuspects = 100
	s.fewestFields = min(s.fewestFields, s.Fields())
	// Where all rows are alike, the first few stand for them. A longer row is always kept.
	if s.RowFailed() || len(s.suspects) >= mostSuspects && s.Fields() <= s.suspects[len(s.suspects)-1].fields {
		return
	}
	for _, column := range s.numbers {
		next := column + 1
		// A column that the user has left out with --column is known to hold values of its own.
		spills := !s.uses(next) && next < len(s.Header) && s.titles.renamed[next] < 0
		if !spills && s.Fields() <= s.headerFields {
			continue
		}
		if joined := s.Text(column) + "," + s.Text(next); splitNumber.MatchString(joined) {
			s.suspects = append(s.suspects, suspect{s.Place(column), joined, s.Fields(), spills})
			return
		}
	}
}

var groupedNumber = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)

// finish refuses the suspects that have more cells than another row. It notes one that has not.
func (s *splitCheck) finish() {
	noted := false
	for _, found := range s.suspects {
		switch {
		case found.fields > s.fewestFields:
			s.faults.Add(found.place, "this row has more cells than others, so %s may be one number that its comma has split: "+
				"put it in quotes, or give every row the same number of commas", sheet.Quote(found.joined))
		case found.spills && !noted && groupedNumber.MatchString(found.joined):
			s.note(found.place, "read %s as two cells, of which the second is ignored; if it is one number, put it in quotes", sheet.Quote(found.joined))
			noted = true
		}
	}
}
