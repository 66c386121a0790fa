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
	// Provisional holds the latest plans that can still be set aside, oldest first.
	Provisional []Provisional
	Trial       Unannounced
	// Proposal is the plan that waits for approval, if there is one.
	Proposal Unannounced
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
	// Trial marks a plan whose date is out of sequence. It is stored, but it is not announced or in force.
	Trial bool `json:"trial,omitempty"`
	// Backdated marks a plan whose first day was over when it was made.
	Backdated bool `json:"backdated,omitempty"`
	// Proposal marks a plan that is not announced or in force. Its approval, or else the time PublishBy, gives one that is.
	Proposal  bool      `json:"proposal,omitempty"`
	PublishBy time.Time `json:"publish_by,omitzero"`
	// Searched is set in a plan that amends another, to the end of the search that both go back to.
	Searched time.Time `json:"searched,omitzero"`
}

// Announced reports whether the plan came into force.
func (p Published) Announced() bool { return !p.Trial && !p.Proposal }

// SearchEnd returns when the search behind the plan ended.
func (p Published) SearchEnd() time.Time {
	if p.Amends != "" {
		return p.Searched
	}
	return p.Published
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
	s.Position = position
	if s.Began.IsZero() {
		s.Began = at
	}
}

// ApplyGap notes a loss of input.
func (s *State) ApplyGap(gap Gap) { s.Gaps = append(s.Gaps[max(0, len(s.Gaps)+1-gapsKept):], gap) }

// ApplyRun opens a run, and puts its version of the rules in force.
func (s *State) ApplyRun(position uint64, version Version) {
	s.OpenRun, s.Version = position, version
	s.closeNotices()
}

// ApplyFailure ends the open run.
func (s *State) ApplyFailure(failure Failure) {
	s.OpenRun, s.Failure = 0, failure
	s.Failures++
}

// ApplyPlan ends the open run with a plan. A trial or a proposal is listed and kept, and changes nothing else.
func (s *State) ApplyPlan(plan Published, routes []events.Route, rules Execution) {
	plan.Warnings = nil
	if plan.Proposal {
		s.OpenRun, s.Plans, s.Proposal = 0, append(s.Plans, plan), Unannounced{plan, routes}
		return
	}
	if rules.Version >= 2 && !plan.Trial {
		s.buildOn(s.Basis(plan.Date, rules), plan.Date, rules)
	}
	s.OpenRun, s.Plans, s.Trial = 0, append(s.Plans, plan), Unannounced{}
	if plan.Trial {
		if !plan.Backdated {
			s.Trial = Unannounced{plan, routes}
		}
		return
	}
	s.Proposal = Unannounced{}
	s.applyRoutes(plan, routes)
	if rules.Version >= 2 {
		s.noteVintages(plan, rules.Today)
	}
	s.forgetNotices(plan)
	// The clock has a say, so that a plan for a mistyped year does not settle the present.
	s.settle(min(plan.Date, events.DateOf(plan.Published))-MemoryDays, plan.Date, rules)
}

func (s *State) applyRoutes(plan Published, routes []events.Route) {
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
}

// Latest returns the plan in force, which is the last that was announced, or a zero one.
func (s *State) Latest() Published {
	for _, plan := range slices.Backward(s.Plans) {
		if plan.Announced() {
			return plan
		}
	}
	return Published{}
}

// HasScheduledPlan reports whether the schedule has already served a date.
func (s *State) HasScheduledPlan(date events.Date) bool {
	return slices.ContainsFunc(s.Plans, func(plan Published) bool { return plan.Scheduled && plan.Date == date })
}
