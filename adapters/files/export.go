package files

import (
	"fmt"
	"io"

	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// Schedule is the part of an explain.Subject that Export takes.
type Schedule struct {
	Instance *planner.Instance
	Plan     planner.Plan
	// Start is the date of day 0.
	Start events.Date
	// Names maps the codes of sites to their names. It may be nil.
	Names map[string]string
}

// exportedPlan is a plan that is being written.
type exportedPlan explain.Subject

var exports = map[string]struct {
	mediaType, extension string
	write                func(io.Writer, exportedPlan) error
}{
	"solution": {"text/plain; charset=utf-8", "txt", func(w io.Writer, s exportedPlan) error { return WriteSolution(w, s.Instance, s.Plan) }},
	"csv":      {"text/csv; charset=utf-8", "csv", writeCSV},
	"xlsx":     {"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", "xlsx", writeWorkbook},
	"geojson":  {"application/geo+json", "geojson", writeGeoJSON},
}

// Export is ExportPlan for a Schedule.
func Export(target io.Writer, format string, s Schedule) error {
	return ExportPlan(target, format, explain.Subject{Instance: s.Instance, Plan: s.Plan, FirstDate: s.Start.Time(), Names: s.Names})
}

// ExportPlan writes a plan that has a first date as "solution", "csv", "xlsx" or "geojson".
func ExportPlan(target io.Writer, format string, plan explain.Subject) error {
	chosen, known := exports[format]
	if !known {
		return fmt.Errorf("unknown format %q: choose from solution, csv, xlsx, geojson", format)
	}
	return chosen.write(target, exportedPlan(plan))
}

// ExportType returns a format's media type and its file extension, without the dot.
func ExportType(format string) (mediaType, extension string, ok bool) {
	chosen, ok := exports[format]
	return chosen.mediaType, chosen.extension, ok
}
