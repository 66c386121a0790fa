package library

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/internal/units"
)

// kmCell gives metres, which units.Amounts scales.
func kmCell(t *sheet.Table, column int) int32 {
	return units.Metres(t.Decimal(column, "", units.MaxKm))
}

func hoursCell(t *sheet.Table, column int) float64 {
	if hours, isClock := t.Clock(column); isClock {
		return hours
	}
	return t.Number(column, "", math.MaxInt32)
}

// readMatrix places rows and columns by their labels if those are the sites' codes, else by position.
func readMatrix[T any](r *reader, file string, cell func(*sheet.Table, int) T) ([][]T, error) {
	sites := len(r.in.Depots) + len(r.in.Customers)
	matrix := make([][]T, sites)
	err := r.table(file, func(t *sheet.Table) {
		if sites > 0 && !t.FindHeader(func(titles []string) bool { return len(titles) == sites+1 }) {
			t.FailTable("found no header with a label for each of the %d sites", sites)
			return
		}
		vertexOf := r.labelledVertices(t.Header)
		vertex := func(label string, position int) (int, bool) {
			if vertexOf == nil {
				return position, true
			}
			v, known := vertexOf[wholeCode(label)]
			return v, known
		}
		columns := make([]int, sites)
		for i := range columns {
			to, _ := vertex(t.Header[i+1], i)
			columns[to] = i + 1
		}
		t.ExpectNumbers(columns...)
		eachOf(t, sites, "sites", func(i int) {
			from, known := vertex(t.Text(0), i)
			if !known || matrix[from] != nil {
				t.Fail(0, "site %s is unknown or listed twice", sheet.Quote(t.Text(0)))
				return
			}
			row := make([]T, sites)
			for to, column := range columns {
				row[to] = cell(t, column)
			}
			matrix[from] = row
		})
	})
	return matrix, err
}

// labelledVertices maps codes to vertices, or returns nil unless the header names each site once.
func (r *reader) labelledVertices(header []string) map[string]int {
	vertexOf := map[string]int{}
	for v, site := range slices.Concat(r.in.Depots, r.in.Customers) {
		vertexOf[site.Code] = v
	}
	seen := map[int]bool{}
	for i := 1; i < len(header); i++ {
		v, known := vertexOf[wholeCode(header[i])]
		if !known || seen[v] {
			return nil
		}
		seen[v] = true
	}
	return vertexOf
}
