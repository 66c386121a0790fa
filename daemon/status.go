package daemon

import (
	"context"
	"fmt"
	"slices"
	"sort"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
)

// Tally counts what the journal holds up to a position.
type Tally struct {
	Position    uint64 `json:"position"`
	Accepted    uint64 `json:"accepted"`
	Rejected    uint64 `json:"rejected"`
	Waiting     int    `json:"waiting"`
	Sites       int    `json:"sites"`
	Commodities int    `json:"commodities"`
	Plans       int    `json:"plans"`
	Failures    uint64 `json:"failures"`
	// Latest and LastFailure are nil if there has been none.
	Latest      *Summary `json:"latest,omitempty"`
	LastFailure *Failure `json:"last_failure,omitempty"`
	// Proposal is nil unless a plan waits for approval.
	Proposal *Summary `json:"proposal,omitempty"`
}

func tally(s *state.State) Tally {
	counts := Tally{
		Position: s.Position, Accepted: s.Accepted, Rejected: s.Rejected, Waiting: len(s.Waiting()),
		Sites: len(s.Sites), Commodities: len(s.Commodities), Plans: len(s.Plans), Failures: s.Failures,
	}
	if s.Latest().ID != "" {
		counts.Latest = new(s.Latest())
	}
	if s.Current().Proposal {
		counts.Proposal = new(s.Current())
	}
	if counts.Failures > 0 {
		counts.LastFailure = new(s.Failure)
	}
	return counts
}

// Status is the daemon at a glance.
type Status struct {
	Tally
	Time  time.Time   `json:"time"`
	Zone  string      `json:"zone"`
	Today events.Date `json:"today"`
	// NextRun is zero without a schedule.
	NextRun time.Time `json:"next_run,omitzero"`
	// Outbox counts the messages that wait to be published.
	Outbox  int       `json:"outbox"`
	Running *Progress `json:"running,omitempty"`
	// Input is nil while there is nothing to warn of.
	Input *InputWarnings `json:"input,omitempty"`
}

// InputWarnings are the warnings about events and feeds that the next plan would carry.
type InputWarnings struct {
	// Warnings holds the first few of each kind, and Counts counts them all.
	Warnings []events.Warning `json:"warnings"`
	Counts   map[string]int   `json:"counts"`
}

func inputWarnings(all []events.Warning) *InputWarnings {
	const shownPerKind = 10
	if len(all) == 0 {
		return nil
	}
	shown, counts := record.FirstOfEachKind(all, shownPerKind)
	return &InputWarnings{shown, counts}
}

// Status fails only if the store cannot be read.
func (d *Daemon) Status() (Status, error) {
	now := d.now()
	status := Status{Time: now, Zone: d.schedule.Zone.String(), Today: d.schedule.Today(now), Running: d.slot.progress()}
	d.follower.Read(func(s *state.State) {
		status.Tally, status.NextRun = tally(s), d.schedule.Next(s, now)
		status.Input = inputWarnings(horizon.InputWarnings(s, d.currentDate(s, now), now, d.options.Settings.StaleAfter))
	})
	var err error
	status.Outbox, err = d.store.OutboxLen()
	return status, err
}

// Moment is a position in the journal, or else a time. Its zero value is now.
type Moment struct {
	Position uint64
	Time     time.Time
}

// State is what was known at some moment.
type State struct {
	Tally
	// Hash identifies the inputs in force, whatever the order in which they came and however often.
	Hash string `json:"hash"`
	// Date is the day of the moment, or the latest plan's first day if that is later.
	Date events.Date `json:"date"`
	// Stocks is empty until the network can be planned.
	Stocks []StockState `json:"stocks"`
}

// StockState is one stock on the morning of State.Date, with totals over the horizon from there.
type StockState struct {
	Site      string `json:"site"`
	Commodity string `json:"commodity"`
	Opening   int64  `json:"opening"`
	InTransit int64  `json:"in_transit,omitempty"`
	Demand    int64  `json:"demand,omitempty"`
	Release   int64  `json:"release,omitempty"`
}

// State folds the journal up to a moment.
func (d *Daemon) State(ctx context.Context, moment Moment) (view *State, err error) {
	if moment.Position == 0 && moment.Time.IsZero() {
		d.follower.Read(func(s *state.State) { view, err = d.describe(s, d.now()) })
		return view, err
	}
	if moment.Position == 0 {
		if moment.Position, err = d.positionAt(moment.Time); err != nil {
			return nil, err
		}
	} else {
		record, err := d.store.Get(moment.Position)
		if err != nil {
			return nil, err
		}
		moment.Time = record.Time
	}
	then, err := d.follower.At(ctx, moment.Position)
	if err != nil {
		return nil, err
	}
	return d.describe(then, moment.Time)
}

// positionAt finds the last record committed by a time.
func (d *Daemon) positionAt(at time.Time) (uint64, error) {
	head, err := d.store.Head()
	later := sort.Search(int(head.Seq), func(i int) bool {
		record, readErr := d.store.Get(uint64(i) + 1)
		if readErr != nil {
			err = fmt.Errorf("find the position at %s: %w", at.Format(time.RFC3339), readErr)
		}
		return record.Time.After(at)
	})
	return uint64(later), err
}

func (d *Daemon) describe(s *state.State, at time.Time) (*State, error) {
	hash, err := s.Hash()
	if err != nil {
		return nil, err
	}
	view := &State{Tally: tally(s), Hash: hash, Date: d.currentDate(s, at), Stocks: []StockState{}}
	if cut, err := d.currentCut(s, at); err == nil {
		view.addStocks(cut)
	}
	return view, nil
}

// currentDate is the day of a moment, or the first day of the plan in force if that is later.
func (d *Daemon) currentDate(s *state.State, at time.Time) events.Date {
	return max(d.schedule.Today(at), s.Latest().Date)
}

// currentCut shows the forecasts as they were sent, with no safety stock.
func (d *Daemon) currentCut(s *state.State, at time.Time) (*horizon.Cut, error) {
	rules := d.options.Settings.rules(d.schedule.Today(at))
	rules.SafetyPercent = 0
	return horizon.New(s, d.currentDate(s, at), at, rules)
}

func (s *State) addStocks(cut *horizon.Cut) {
	in := cut.Instance
	for vertex, site := range slices.Concat(in.Depots, in.Customers) {
		for m, stock := range site.Stocks {
			line := StockState{Site: site.Code, Commodity: in.Commodities[m].Code, Opening: stock.Initial, InTransit: stock.Arrivals.Sum()}
			if vertex < len(in.Depots) {
				line.Release = stock.Flow.Sum()
			} else {
				line.Demand = stock.Flow.Sum()
			}
			if line.Opening+line.InTransit+line.Release+line.Demand > 0 {
				s.Stocks = append(s.Stocks, line)
			}
		}
	}
}
