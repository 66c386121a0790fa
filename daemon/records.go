package daemon

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

// The kinds of journal record.
const (
	KindEvent     = "event"
	KindRejected  = "rejected"
	KindGap       = "gap"
	KindRun       = "run-started"
	KindRunFailed = "run-failed"
	KindPlan      = "plan"
)

// source is the CloudEvents source of all that the daemon gives out.
const source = "backhaul"

type (
	// Summary is a plan without its routes and warnings.
	Summary = state.Published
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

// Run is what a run set out to do, and with what.
type Run struct {
	Date      events.Date `json:"date"`
	Scheduled bool        `json:"scheduled"`
	Started   time.Time   `json:"started"`
	Deadline  time.Time   `json:"deadline"`
	// Attempt counts from 1, and goes up with each restart during the run.
	Attempt int `json:"attempt"`
	// Position, PositionHash and Offsets say how much of the journal and of Kafka the run saw.
	Position     uint64         `json:"position"`
	PositionHash string         `json:"position_hash"`
	Offsets      []store.Offset `json:"offsets,omitempty"`
	Rules        horizon.Rules  `json:"rules"`
	// Warnings are about the run itself.
	Warnings []events.Warning `json:"warnings,omitempty"`
	Build    string           `json:"build"`
}

// search is what it takes to repeat a search.
type search struct {
	Algorithm string        `json:"algorithm"`
	Seed      uint64        `json:"seed"`
	Time      time.Duration `json:"time_ns,omitempty"`
	Work      int64         `json:"work,omitempty"`
	Workers   int           `json:"workers"`
	MILP      bool          `json:"milp,omitempty"`
	Resume    *planner.Plan `json:"resume,omitempty"`
	Trace     planner.Trace `json:"trace"`
}

type planRecord struct {
	Plan
	// Search is nil for a plan that was rescued from a search that never ended.
	Search *search `json:"search,omitempty"`
}

type rejectedRecord struct {
	events.Rejected
	// Event is what was received, up to events.MaxBytes.
	Event []byte `json:"event"`
}

type gapRecord struct {
	Reason string `json:"reason"`
}

func unreadable(record store.Record, cause error) error {
	return fmt.Errorf("record %d (%s) is unreadable: %w", record.Seq, record.Kind, cause)
}

func decodeRecord[T any](record store.Record) (value T, err error) {
	if err := json.Unmarshal(record.Data, &value); err != nil {
		return value, unreadable(record, err)
	}
	return value, nil
}

func decodePlan(record store.Record) (*Plan, error) {
	plan, err := decodeRecord[Plan](record)
	plan.Position = record.Seq
	return &plan, err
}

// fold applies one record.
func fold(s *state.State, record store.Record) error {
	switch record.Kind {
	case KindEvent:
		event, err := events.Decode(record.Data)
		if err != nil {
			return unreadable(record, err)
		}
		s.ApplyEvent(record.Seq, event)
	case KindRejected:
		s.Rejected++
	case KindGap:
		gap, err := decodeRecord[gapRecord](record)
		if err != nil {
			return err
		}
		s.ApplyGap(state.Gap{Time: record.Time, Reason: gap.Reason})
	case KindRun:
		run, err := decodeRecord[Run](record)
		if err != nil {
			return err
		}
		if err := s.ApplyRun(record.Seq, run.Rules.Version); err != nil {
			return unreadable(record, err)
		}
	case KindRunFailed:
		failure, err := decodeRecord[events.RunFailed](record)
		if err != nil {
			return err
		}
		s.ApplyFailure(Failure{RunFailed: failure, Time: record.Time})
	case KindPlan:
		plan, err := decodePlan(record)
		if err != nil {
			return err
		}
		s.ApplyPlan(plan.Summary, plan.Trucks, plan.Run.Rules.Execution)
	default:
		return fmt.Errorf("record %d is of kind %q, which needs a newer Backhaul", record.Seq, record.Kind)
	}
	s.Advance(record.Seq, record.Time)
	return nil
}
