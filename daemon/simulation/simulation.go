// Package simulation runs a real daemon on a virtual clock against a world whose future it can only
// forecast, and reports what the plans came to.
package simulation

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

const (
	// firstDate is 2027-01-04, a Monday.
	firstDate = events.Date(20822)
	// coldFactor is how much longer a cold start may search than the daemon did.
	coldFactor = 10
)

// Options describe an experiment.
type Options struct {
	Settings daemon.Settings
	Solver   planner.MILPSolver
	Days     int
	// Time is each day's search time, unless Settings.Work ends the search first.
	Time time.Duration
	// ErrorPercent is the standard deviation of each forecast quantity around the true one.
	ErrorPercent int
	// ReviseEvery is the number of days for which a forecast keeps its errors. Zero means 1: all new each day.
	ReviseEvery int
	// ErrorDays makes errors shrink as their day nears: they are ErrorPercent so many days ahead, and each
	// night's forecast has lost one more part of them. It replaces ReviseEvery. Zero means that they do not shrink.
	ErrorDays int
	// BiasPercent is the standard deviation of a lasting bias, which is drawn once for each stock.
	BiasPercent int
	// ForecastDays is how far forecasts reach. Zero means to the end of the horizon.
	ForecastDays int
	// LatePercent is the chance that a truck loses a day on its way to a stop.
	LatePercent int
	// Counts makes the world report each morning's stock, in place of yesterday's true flows.
	Counts bool
	// ColdEvery also solves every so many days from nothing, with ten times the search. Zero means never.
	ColdEvery int
	// Seed decides the forecast errors and the late trucks.
	Seed uint64
	// Progress is told of each day as it ends.
	Progress func(Day)
	// Journal, if not nil, receives the simulated daemon's journal at the end, as daemon.ExportLog writes it.
	Journal io.Writer
}

type simulator struct {
	options Options
	daemon  *daemon.Daemon
	journal *store.Store
	world   *world
	now     time.Time
	source  string
	sent    int
	last    *daemon.Plan
}

// Run simulates a network whose releases, demands and limits repeat after the instance's last day.
// It fails if a plan is infeasible, or if the daemon's stock differs from the world's by one unit.
func Run(ctx context.Context, in *planner.Instance, options Options) (_ *Report, err error) {
	options.Settings.Zone, options.Settings.LeadDays = "UTC", 0
	s := &simulator{options: options, now: firstDate.Time(), source: "simulation"}
	closeDaemon, err := s.open()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, closeDaemon()) }()
	if err := s.sendNetwork(ctx, in); err != nil {
		return nil, err
	}
	var days []Day
	for day := range options.Days {
		outcome, err := s.simulateDay(ctx, day)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", outcome.Date, err)
		}
		if days = append(days, outcome); options.Progress != nil {
			options.Progress(outcome.inMoney(in.Scale))
		}
	}
	if options.Journal != nil {
		err = daemon.ExportLog(ctx, s.journal, options.Journal)
	}
	return summarise(days, in.Scale), err
}

// open starts a daemon on a store of its own, which is gone once it is closed.
func (s *simulator) open() (closeDaemon func() error, err error) {
	dir, err := os.MkdirTemp("", "backhaul-simulation-")
	if err != nil {
		return nil, err
	}
	journal, err := store.Open(dir, store.Options{})
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(dir))
	}
	settings := s.options.Settings
	s.journal, settings.Approval = journal, 0
	s.daemon, err = daemon.Open(journal, daemon.Options{Settings: settings, Solver: s.options.Solver, SkipBound: true, Now: func() time.Time { return s.now }})
	if err != nil {
		return nil, errors.Join(err, journal.Close(), os.RemoveAll(dir))
	}
	return func() error { return errors.Join(s.daemon.Close(), journal.Close(), os.RemoveAll(dir)) }, nil
}

// sendNetwork sends the master data and the only counts that the daemon ever gets.
func (s *simulator) sendNetwork(ctx context.Context, in *planner.Instance) error {
	stated, err := daemon.InstanceEvents(in, firstDate, s.now)
	if err != nil {
		return err
	}
	var codes []string
	var payloads []events.Payload
	for _, event := range stated {
		switch data := event.Data.(type) {
		case events.Demand, events.Release, events.Limit, events.Calendar:
		case events.Tariff:
			data.HorizonDays = 0
			payloads = append(payloads, data)
		case events.Site:
			codes, payloads = append(codes, data.Code), append(payloads, data)
		default:
			payloads = append(payloads, repeated(data, in.Days, s.options.Days+planner.MaxDays)...)
		}
	}
	s.world = newWorld(in, codes, s.options)
	return s.send(ctx, payloads)
}

// send fails unless each event is accepted, or has one of the other outcomes given.
func (s *simulator) send(ctx context.Context, payloads []events.Payload, tolerated ...string) error {
	batch := daemon.Batch{Inputs: make([]daemon.Input, len(payloads))}
	for i, payload := range payloads {
		s.sent++
		raw, err := json.Marshal(events.New(s.source, fmt.Sprintf("%010d", s.sent), s.now, payload))
		if err != nil {
			return err
		}
		batch.Inputs[i].Data = raw
	}
	receipts, err := s.daemon.Ingest(ctx, batch)
	for _, receipt := range receipts {
		if receipt.Outcome != daemon.Accepted && !slices.Contains(tolerated, receipt.Outcome) {
			return fmt.Errorf("an event of type %s was %s: %s", receipt.Type, receipt.Outcome, receipt.Reason)
		}
	}
	return err
}

func (s *simulator) simulateDay(ctx context.Context, day int) (Day, error) {
	outcome := Day{Date: firstDate + events.Date(day)}
	s.now = outcome.Date.Time().Add(2 * time.Hour)
	if err := s.send(ctx, s.world.forecasts(day)); err != nil {
		return outcome, err
	}
	plan, err := s.daemon.PlanNow(ctx, daemon.Request{Time: s.options.Time})
	if err != nil {
		return outcome, err
	}
	problem, err := s.daemon.Problem(ctx, plan.ID)
	if err != nil {
		return outcome, err
	}
	if err := errors.Join(planner.Evaluate(problem.Instance, problem.Solution).Err(), s.world.checkInstance(day, problem.Instance)); err != nil {
		return outcome, err
	}
	outcome.PlanCost = plan.Cost
	if s.last != nil {
		outcome.countChurn(s.last, plan)
	}
	if every := s.options.ColdEvery; every > 0 && day > 0 && day%every == 0 {
		if outcome.ColdCost, err = s.solveCold(ctx, problem.Instance); err != nil {
			return outcome, err
		}
	}
	s.last, s.now = plan, s.now.Add(20*time.Hour)
	reports := s.world.play(day, problem.Instance, problem.Solution, &outcome)
	outcome.Deviation = s.world.deviation(planner.Project(problem.Instance, problem.Solution))
	return outcome, errors.Join(s.world.conserved(), s.send(ctx, reports))
}

func (s *simulator) solveCold(ctx context.Context, in *planner.Instance) (int64, error) {
	settings := s.options.Settings
	options := planner.Options{
		Algorithm: settings.Algorithm, Seed: settings.Seed, Threads: settings.Threads, Solver: s.options.Solver, Work: coldFactor * settings.Work,
	}
	if options.Work == 0 {
		options.Time = coldFactor * s.options.Time
	}
	result, err := planner.Solve(ctx, in, options)
	return units.WholeMoney(in.Scale, result.Cost.Total()), err
}
