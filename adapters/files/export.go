package files

import (
	"fmt"
	"io"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// Schedule is a feasible plan with what it takes to read it.
type Schedule struct {
	Instance *planner.Instance
	Plan     planner.Plan
	// Start is the date of day 0.
	Start events.Date
	// Names maps the codes of sites to their names. It may be nil.
	Names map[string]string
}

var exports = map[string]struct {
	mediaType, extension string
	write                func(io.Writer, Schedule) error
}{
	"solution": {"text/plain; charset=utf-8", "txt", func(w io.Writer, s Schedule) error { return WriteSolution(w, s.Instance, s.Plan) }},
	"csv":      {"text/csv; charset=utf-8", "csv", writeCSV},
	"xlsx":     {"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx", writeWorkbook},
	"geojson":  {"application/geo+json", "geojson", writeGeoJSON},
}

// Export writes a plan as "solution", "csv", "xlsx" or "geojson".
func Export(target io.Writer, format string, schedule Schedule) error {
	chosen, known := exports[format]
	if !known {
		return fmt.Errorf("unknown format %q: choose from solution, csv, xlsx, geojson", format)
	}
	return chosen.write(target, schedule)
}

// ExportType returns a format's media type and its file extension, without the dot.
func ExportType(format string) (mediaType, extension string, ok bool) {
	chosen, ok := exports[format]
	return chosen.mediaType, chosen.extension, ok
}
