// Package schedule says which run is due, given the state and the time. All of it is pure.
package schedule

import (
	"slices"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
)

// Schedule says when to plan.
type Schedule struct {
	// Cron is nil if runs are made only on request.
	Cron               *Cron
	Zone               *time.Location
	LeadDays           events.Date
	Window, LateWindow time.Duration
	// Opened is when the daemon started. It stands for the journal's beginning while that is empty.
	Opened time.Time
}

// Today returns the date in the schedule's zone.
func (s Schedule) Today(now time.Time) events.Date { return events.DateOf(now.In(s.Zone)) }

// since returns when the schedule came into force, so that a new installation has missed no run.
func (s Schedule) since(known *state.State) time.Time {
	if !known.Began.IsZero() && known.Began.Before(s.Opened) {
		return known.Began
	}
	return s.Opened
}

// Next returns the time of the next scheduled run, or zero if there is none.
func (s Schedule) Next(known *state.State, now time.Time) time.Time {
	if s.Cron == nil {
		return time.Time{}
	}
	return s.Cron.Next(s.since(known), now).At
}

// Due lists the runs that should be under way, the most urgent first: the approval of a proposal whose
// deadline has come, the scheduled run, and the amendment that publishes new edits.
func (s Schedule) Due(known *state.State, now time.Time) (runs []record.Run) {
	if proposal := known.Proposal.Plan; proposal.ID != "" && !now.Before(proposal.PublishBy) {
		run := s.Amendment(known, now)
		run.Approves, run.AtDeadline = proposal.ID, true
		runs = append(runs, run)
	}
	if run, due := s.scheduled(known, now); due {
		runs = append(runs, run)
	}
	if known.HasNewEdits() {
		runs = append(runs, s.Amendment(known, now))
	}
	return runs
}

// Amendment returns the run that amends the current plan. An amended proposal stays a scheduled one.
func (s Schedule) Amendment(known *state.State, now time.Time) record.Run {
	current, date := known.Current(), known.AmendedDate(s.Today(now))
	return record.Run{Date: date, Amends: current.ID, Scheduled: current.Proposal && current.Scheduled && current.Date == date, Deadline: now}
}

// scheduled finds the scheduled run that should be under way. Of several missed runs, only the last counts.
func (s Schedule) scheduled(known *state.State, now time.Time) (run record.Run, due bool) {
	if s.Cron == nil {
		return run, false
	}
	firing, fired := s.Cron.Last(s.since(known), now)
	if !fired || known.HasScheduledPlan(firing.Day+s.LeadDays) {
		return run, false
	}
	run = record.Run{Date: firing.Day + s.LeadDays, Scheduled: true, Deadline: firing.At.Add(s.Window).UTC()}
	lateWindow := min(s.LateWindow, s.Window)
	if run.Deadline.Sub(now) >= lateWindow/10 {
		return run, true
	}
	if today := s.Today(now); run.Date < today {
		// That day is over. Today is planned instead, unless its own run is still to come.
		run.Date = today
		madeUp := slices.ContainsFunc(known.Plans, func(plan state.Published) bool {
			return plan.Scheduled && !plan.Trial && plan.SearchEnd().After(firing.At)
		})
		if madeUp || s.Cron.Next(s.since(known), now).Day+s.LeadDays == today {
			return record.Run{}, false
		}
	}
	run.Deadline = now.Add(lateWindow)
	run.Warnings = []events.Warning{{Kind: horizon.WarnLate, Detail: "the run was due at " + firing.At.Format(time.RFC3339)}}
	return run, true
}
