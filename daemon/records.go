package daemon

import (
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
)

// The kinds of journal record.
const (
	KindEvent     = record.KindEvent
	KindRejected  = record.KindRejected
	KindReusedID  = record.KindReusedID
	KindGap       = record.KindGap
	KindRun       = record.KindRun
	KindRunFailed = record.KindRunFailed
	KindPlan      = record.KindPlan
)

type (
	// Summary is a plan without its routes and warnings.
	Summary = record.Summary
	// Run is what a run set out to do, and with what.
	Run record.Run
	// Failure is a run that ended without a plan.
	Failure = state.Failure
	// Repair is a route of the predecessor that had to be trimmed or dropped before the search.
	Repair = horizon.Repair
)

// Plan is a published plan.
type Plan struct {
	Summary
	// Trucks holds the plan's routes in order of departure, then the withdrawn ones.
	Trucks  []events.Route `json:"trucks"`
	Repairs []Repair       `json:"repairs,omitempty"`
	Run     Run            `json:"run"`
}

func planOf(stored *record.Plan, position uint64) *Plan {
	plan := &Plan{stored.Summary, stored.Trucks, stored.Repairs, Run(stored.Run)}
	plan.Position = position
	return plan
}
