package daemon

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/schedule"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// Settings say when and how to plan. Begin with DefaultSettings.
type Settings struct {
	// Zone names the time zone of the schedule and of all dates.
	Zone string
	// Schedule is a cron expression, of which one firing a day counts. Empty means no schedule.
	Schedule string
	// LeadDays is how long after the day of a run its plan begins.
	LeadDays int
	// Window runs from the scheduled time to the published plan.
	Window time.Duration
	// LateWindow is the time allowed to a run whose window was missed.
	LateWindow time.Duration
	// CatchUp bounds the wait for Options.CatchUp.
	CatchUp     time.Duration
	HorizonDays int
	Algorithm   string
	Threads     int
	Seed        uint64
	// Work ends a search by count, as in planner.Options. The window still holds.
	Work int64
	// FrozenDays is the number of leading days whose departures never change.
	FrozenDays int
	// StableDays is the number of leading days on which a change has a price.
	StableDays int
	// ChangePercent prices a new, withdrawn or rerouted truck, and ReloadPercent one whose load alone
	// differs, against the mean cost of a route.
	ChangePercent int
	ReloadPercent int
	// SafetyPercent is the safety stock, against the standard deviation of the forecasts. It comes on top of
	// the buffers that ExpectedCost gives.
	SafetyPercent int
	// AssumeDeparted counts a published route with no report as having left on its day.
	AssumeDeparted bool
	// OverdueDays is how long a delivery may be unreported before it is long overdue. Zero means that
	// deliveries need no report.
	OverdueDays int
	// StaleAfter is the age at which a plan warns of a forecast. Zero means never.
	StaleAfter time.Duration
	// SoftDays follow the StableDays, if there are any. A change on them pays SoftPercent of the prices.
	SoftDays    int
	SoftPercent int
	// WaitForClosed lets a truck wait at a closed customer until it opens. It has no effect with the paper's
	// algorithms, whose model has no waiting.
	WaitForClosed bool
	// ExpectedCost makes the search weigh forecast errors, late trucks and the days after the horizon.
	ExpectedCost bool
	// LearnErrors corrects forecasts, and sizes their errors, by how earlier ones turned out.
	LearnErrors bool
	// Approval is how long a finished plan waits as a proposal before it goes out by itself. Zero means not at all.
	Approval time.Duration
}

// DefaultSettings plans 21 days at 02:00 UTC within 90 minutes.
func DefaultSettings() Settings {
	return Settings{
		Zone: "UTC", Schedule: "0 2 * * *", Window: 90 * time.Minute, LateWindow: 10 * time.Minute,
		CatchUp: 2 * time.Minute, HorizonDays: 21, Algorithm: "lns", Seed: 1,
		StableDays: 3, ChangePercent: 150, ReloadPercent: 120, SoftDays: 3, SoftPercent: 20,
		AssumeDeparted: true, OverdueDays: 7, StaleAfter: 72 * time.Hour, WaitForClosed: true,
		ExpectedCost: true, LearnErrors: true,
	}
}

// Validate names every setting that is out of range.
func (s Settings) Validate() error {
	_, _, err := s.parse()
	return err
}

func (s Settings) parse() (zone *time.Location, cron *schedule.Cron, err error) {
	const day, maxPercent, maxOverdueDays, maxThreads = 24 * time.Hour, 10_000, 30, 1024
	faults := []error{
		within("lead_days", s.LeadDays, 0, 7),
		within("window", s.Window, 10*time.Millisecond, day),
		within("late_window", s.LateWindow, 10*time.Millisecond, day),
		within("catch_up", s.CatchUp, 0, day),
		within("approval", s.Approval, 0, day),
		within("horizon_days", s.HorizonDays, 1, planner.MaxDays),
		within("threads", s.Threads, 0, maxThreads),
		within("work", s.Work, 0, 1<<60),
		within("frozen_days", s.FrozenDays, 0, s.HorizonDays-1),
		within("stable_days", s.StableDays, 0, planner.MaxDays),
		within("change_percent", s.ChangePercent, 0, maxPercent),
		within("reload_percent", s.ReloadPercent, 0, maxPercent),
		within("soft_days", s.SoftDays, 0, planner.MaxDays),
		within("soft_percent", s.SoftPercent, 0, 100),
		within("safety_percent", s.SafetyPercent, 0, maxPercent),
		within("overdue_days", s.OverdueDays, 0, maxOverdueDays),
		within("stale_after", s.StaleAfter, 0, 400*day),
	}
	if known := planner.Algorithms(); !slices.Contains(known, s.Algorithm) {
		faults = append(faults, fmt.Errorf("algorithm %q is unknown; choose from %s", s.Algorithm, strings.Join(known, ", ")))
	}
	zone, err = time.LoadLocation(s.Zone)
	if err != nil || s.Zone == "" || s.Zone == "Local" {
		faults = append(faults, fmt.Errorf("zone %q is not a time zone such as Europe/Paris", s.Zone))
	} else if s.Schedule != "" {
		if cron, err = schedule.Parse(s.Schedule, zone); err != nil {
			faults = append(faults, fmt.Errorf("schedule: %w", err))
		}
	}
	return zone, cron, errors.Join(faults...)
}

func within[T ~int | ~int64](name string, value, lowest, highest T) error {
	if value < lowest || value > highest {
		return fmt.Errorf("%s is %v, allowed are %v to %v", name, value, lowest, highest)
	}
	return nil
}

func (s Settings) rules(today events.Date) horizon.Rules {
	return horizon.Rules{
		Execution: state.Execution{
			Version: state.CurrentVersion, AssumeDeparted: s.AssumeDeparted, OverdueDays: s.OverdueDays, Today: today, LeadDays: s.LeadDays,
			WaitsForClosed: s.WaitForClosed && s.Algorithm == planner.Algorithms()[0],
		},
		HorizonDays: s.HorizonDays, FrozenDays: s.FrozenDays, StableDays: s.StableDays, ChangePercent: s.ChangePercent,
		ReloadPercent: s.ReloadPercent, SafetyPercent: s.SafetyPercent, StaleAfter: s.StaleAfter,
		SoftDays: s.SoftDays, SoftPercent: s.SoftPercent, ExpectedCost: s.ExpectedCost, LearnErrors: s.LearnErrors,
	}
}
