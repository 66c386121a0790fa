package state

import (
	"slices"
	"time"

	"github.com/backhaul/backhaul/events"
)

const (
	// MemoryDays is how far back events can still correct the past.
	MemoryDays = 35
	// A withdrawn route that was due this soon may leave all the same, so it is remembered.
	withdrawnDays = 7
	gapsKept      = 20
)

// Decisions is what the daemon's own records add up to.
type Decisions struct {
	// Plans are in order of publication, without their warnings.
	Plans  []Published
	Trucks map[string]Truck
	// Version is that of the last run. Each record is folded under the version in force at its place in
	// the journal, so one fold serves the plans of every release.
	Version Version
	// OpenRun is the position of the record of a run that has not ended, or zero.
	OpenRun uint64
	// Failure is the last run that ended without a plan, and Failures their number.
	Failure  Failure
	Failures uint64
	// Settled is the first day whose history is still held.
	Settled events.Date
}

// Published is a plan's summary and its place in the journal.
type Published struct {
	events.Plan
	// Position is that of the plan's record, and Seen that of the last record it took into account.
	Position  uint64    `json:"position,omitempty"`
	Seen      uint64    `json:"seen"`
	Published time.Time `json:"published"`
}

// Failure is a run that ended without a plan.
type Failure struct {
	events.RunFailed
	Time time.Time `json:"time"`
}

// Gap is input that was lost before it could be read.
type Gap struct {
	Time   time.Time
	Reason string
}

// Advance notes that a record has been folded in.
func (s *State) Advance(position uint64, at time.Time) {
	if s.Position = position; s.Began.IsZero() {
		s.Began = at
	}
}

// ApplyGap notes a loss of input.
func (s *State) ApplyGap(gap Gap) { s.Gaps = append(s.Gaps[max(0, len(s.Gaps)+1-gapsKept):], gap) }

// ApplyRun opens a run, and puts its version of the rules in force.
func (s *State) ApplyRun(position uint64, version Version) { s.OpenRun, s.Version = position, version }

// ApplyFailure ends the open run.
func (s *State) ApplyFailure(failure Failure) {
	s.OpenRun, s.Failure = 0, failure
	s.Failures++
}

// ApplyPlan ends the open run with a plan.
func (s *State) ApplyPlan(plan Published, routes []events.Route, rules Execution) {
	plan.Warnings = nil
	s.OpenRun, s.Plans = 0, append(s.Plans, plan)
	for _, route := range routes {
		_, published := s.Trucks[route.ID]
		switch {
		case published && s.Reports[route.ID].Left():
			// It left during the run, as it stood before.
		case route.Change == events.RouteWithdrawn && route.Date > plan.Date+withdrawnDays && s.Reports[route.ID] == nil:
			delete(s.Trucks, route.ID)
		default:
			put(&s.Trucks, route.ID, Truck{route, plan.Seen})
		}
	}
	// The clock has a say, so that a plan for a mistyped year does not settle the present.
	s.settle(min(plan.Date, events.DateOf(plan.Published))-MemoryDays, plan.Date, rules)
}

// Latest returns the last plan, or a zero one.
func (s *State) Latest() Published {
	if len(s.Plans) == 0 {
		return Published{}
	}
	return s.Plans[len(s.Plans)-1]
}

// HasScheduledPlan reports whether the schedule has already served a date.
func (s *State) HasScheduledPlan(date events.Date) bool {
	return slices.ContainsFunc(s.Plans, func(plan Published) bool { return plan.Scheduled && plan.Date == date })
}
