package simulation_test

import (
	"cmp"
	"reflect"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/daemon/simulation"
)

// simulate fails on an infeasible plan, and on a unit of difference between daemon and world.
func simulate(t *testing.T, options simulation.Options) *simulation.Report {
	t.Helper()
	in, err := files.Generate(files.Network{Customers: 15, Depots: 3, Commodities: 4, Days: 14, Seed: 2})
	if err != nil {
		t.Fatal(err)
	}
	in.Customers[0].Closed = make([]bool, in.Days)
	in.Customers[0].Closed[3] = true
	options.Settings, options.Time = cmp.Or(options.Settings, daemon.DefaultSettings()), time.Minute
	options.Settings.Work, options.Settings.Threads = 3000, 2
	report, err := simulation.Run(t.Context(), in, options)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func TestWithExactForecastsRealisedStockIsPlannedStock(t *testing.T) {
	if report := simulate(t, simulation.Options{Days: 15}); report.Deviation != 0 || report.Trucks == 0 || report.ServiceLevel < 0.5 {
		t.Errorf("%d units off plan, %d trucks, service level %v", report.Deviation, report.Trucks, report.ServiceLevel)
	}
}

// Fifty days go past the point where the daemon settles old history into balances.
func TestStockIsConservedUnderWrongForecasts(t *testing.T) {
	// At the default prices no near route of so small a network changes, and changes are what the tally must survive.
	loose := daemon.DefaultSettings()
	loose.ChangePercent, loose.ReloadPercent = 30, 10
	if report := simulate(t, simulation.Options{Settings: loose, Days: 50, ErrorPercent: 30, Seed: 1}); report.Deviation == 0 || report.AnyChurn == 0 {
		t.Errorf("the errors had no effect: %d units off plan, churn %v", report.Deviation, report.AnyChurn)
	}
}

func TestTheSeedDecidesTheOutcome(t *testing.T) {
	options := simulation.Options{Days: 4, ErrorPercent: 20, ColdEvery: 3, Seed: 1}
	first := simulate(t, options)
	if again := simulate(t, options); !reflect.DeepEqual(first, again) || first.ColdStarts != 1 {
		t.Errorf("got %+v, then %+v", first, again)
	}
	if options.Seed++; reflect.DeepEqual(first, simulate(t, options)) {
		t.Error("another seed gives the same days")
	}
}
