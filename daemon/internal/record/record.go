// Package record defines what the journal's records hold. Their JSON is stored, so fields are only added.
package record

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
	KindReusedID  = "reused-id"
	KindGap       = "gap"
	KindRun       = "run-started"
	KindRunFailed = "run-failed"
	KindPlan      = "plan"
)

// Source is the CloudEvents source of all that the daemon gives out.
const Source = "backhaul"

// Summary is a plan without its routes and warnings.
type Summary = state.Published

// Plan is a plan as it is stored. A field that users should see must be added to daemon.Plan too.
type Plan struct {
	Summary
	// Trucks holds the plan's routes in order of departure, then the withdrawn ones.
	Trucks  []events.Route   `json:"trucks"`
	Repairs []horizon.Repair `json:"repairs,omitempty"`
	Run     Run              `json:"run"`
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
	// Amends names the plan or the proposal that the run takes over with no search.
	Amends string `json:"amends,omitempty"`
	// Approves names the proposal that the run publishes. ApprovedBy is empty for a token without a name, and
	// AtDeadline says that nobody approved in time.
	Approves   string `json:"approves,omitempty"`
	ApprovedBy string `json:"approved_by,omitempty"`
	AtDeadline bool   `json:"at_deadline,omitempty"`
}

// Search is what it takes to repeat a search.
type Search struct {
	Algorithm string        `json:"algorithm"`
	Seed      uint64        `json:"seed"`
	Time      time.Duration `json:"time_ns,omitempty"`
	Work      int64         `json:"work,omitempty"`
	Workers   int           `json:"workers"`
	MILP      bool          `json:"milp,omitempty"`
	Resume    *planner.Plan `json:"resume,omitempty"`
	Trace     planner.Trace `json:"trace"`
}

// Options returns the planner's options for this search of a cut.
func (s *Search) Options(cut *horizon.Cut) planner.Options {
	options := planner.Options{
		Algorithm: s.Algorithm, Seed: s.Seed, Time: s.Time, Work: s.Work, Workers: s.Workers,
		Resume: s.Resume, Stability: cut.Stability,
	}
	if cut.Warm {
		options.Start = &cut.Start
	}
	return options
}

// Result is the data of a plan record: the plan and the search that found it.
type Result struct {
	Plan
	// Search is nil for a plan that amends another, and for one that was rescued from a search that never ended.
	Search *Search `json:"search,omitempty"`
}

// Rejected is an event that was not taken in, because it was bad or its id was taken.
type Rejected struct {
	events.Rejected
	// Event is what was received, up to events.MaxBytes.
	Event []byte `json:"event"`
}

// Gap says why input was lost.
type Gap struct {
	Reason string `json:"reason"`
}

// Unreadable names the record in an error.
func Unreadable(record store.Record, cause error) error {
	return fmt.Errorf("record %d (%s) is unreadable: %w", record.Seq, record.Kind, cause)
}

// Decode reads a record's data.
func Decode[T any](record store.Record) (value T, err error) {
	if err := json.Unmarshal(record.Data, &value); err != nil {
		return value, Unreadable(record, err)
	}
	return value, nil
}

// Encode makes the entry for one of the daemon's own records. The id may be empty.
func Encode(kind, id string, value any) (store.Entry, error) {
	data, err := json.Marshal(value)
	return store.Entry{Kind: kind, Source: Source, ID: id, Data: data}, err
}

// FirstOfEachKind shortens a list of warnings, and counts all of them by kind.
func FirstOfEachKind(all []events.Warning, most int) (first []events.Warning, counts map[string]int) {
	counts = map[string]int{}
	for _, warning := range all {
		counts[warning.Kind]++
		if counts[warning.Kind] <= most {
			first = append(first, warning)
		}
	}
	return first, counts
}
