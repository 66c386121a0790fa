package daemon

import (
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/runner"
	"github.com/backhaul/backhaul/daemon/internal/state"
)

// The kinds of journal record.
const (
	KindEvent     = record.KindEvent
	KindRejected  = record.KindRejected
	KindGap       = record.KindGap
	KindRun       = record.KindRun
	KindRunFailed = record.KindRunFailed
	KindPlan      = record.KindPlan
)

type (
	// Plan is a published plan: its Summary, Trucks, Repairs and Run.
	Plan = record.Plan
	// Summary is a plan without its routes and warnings.
	Summary = record.Summary
	// Run is what a run set out to do, and with what.
	Run = record.Run
	// Failure is a run that ended without a plan.
	Failure = state.Failure
	// Repair is a route of the predecessor that had to be trimmed or dropped before the search.
	Repair = horizon.Repair
	// Progress shows a run that is under way.
	Progress = runner.Progress
	// Point is the best cost at some time into a run.
	Point = runner.Point
)
