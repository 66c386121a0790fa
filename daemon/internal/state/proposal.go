package state

import (
	"maps"

	"github.com/backhaul/backhaul/events"
)

// Unannounced is a plan that may yet come into force: a proposal, or the last plan if it was a trial for a date far ahead.
type Unannounced struct {
	Plan   Published
	Routes []events.Route
}

func (u Unannounced) route(id string) (events.Route, bool) {
	for i := range u.Routes {
		if u.Routes[i].ID == id {
			return u.Routes[i], true
		}
	}
	return events.Route{}, false
}

// Current returns the plan that edits apply to. That is the proposal while one waits, and else the plan in force.
func (s *State) Current() Published {
	if s.Proposal.Plan.ID != "" {
		return s.Proposal.Plan
	}
	return s.Latest()
}

// CurrentTrucks returns the trucks as they would be with the current plan in force.
func (s *State) CurrentTrucks() map[string]Truck {
	approved := State{Inputs: Inputs{Reports: s.Reports}, Decisions: Decisions{Trucks: maps.Clone(s.Trucks)}}
	approved.applyRoutes(s.Proposal.Plan, s.Proposal.Routes)
	return approved.Trucks
}

// HasNewEdits reports whether an edit came too late for the current plan.
func (s *State) HasNewEdits() bool {
	current := s.Current()
	for _, report := range s.Reports {
		if report.EditedAfter(current.Seen) {
			return current.ID != ""
		}
	}
	return false
}

// AmendedDate returns the first day of a plan that amends the current one. A plan that was made for a past date keeps it.
func (s *State) AmendedDate(today events.Date) events.Date {
	current := s.Current()
	if current.Backdated {
		return current.Date
	}
	return max(current.Date, today)
}
