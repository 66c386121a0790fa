package simulation_test

import (
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/daemon/simulation"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/planner"
)

// farSupplier is two nights from its depot. A truck to it holds 100 units and costs 1,500.
func farSupplier(demand, shortageCost int64) *planner.Instance {
	return &planner.Instance{
		Days: 1, MaxStops: 1, TruckLength: 100, TruckCost: 100, KmCost: 1, HoursPerDay: 9,
		Commodities: []planner.Commodity{{Code: "box", Length: 1}},
		Depots:      []planner.Site{{Code: "plant", Stocks: []planner.Stock{{Initial: 9000}}}},
		Customers: []planner.Site{{Code: "far", Stocks: []planner.Stock{{
			Used: true, Initial: 5 * demand, Flow: planner.Series{demand}, Limit: planner.Series{250}, ExcessCost: 1, ShortageCost: shortageCost,
		}}}},
		Km: [][]int32{{0, 1400}, {1400, 0}}, Hours: [][]float64{{0, 20}, {20, 0}},
	}
}

func run(t *testing.T, in *planner.Instance, options simulation.Options, change func(*daemon.Settings)) *simulation.Report {
	t.Helper()
	options.Settings, options.Time = daemon.DefaultSettings(), time.Minute
	options.Settings.Work, options.Settings.Threads = 2000, 1
	change(&options.Settings)
	return must.Get(simulation.Run(t.Context(), in, options))
}

func defaults(*daemon.Settings) {}

func TestAFarSupplierGetsFewFullTrucks(t *testing.T) {
	t.Parallel()
	for _, forecastDays := range []int{0, 90} {
		report := run(t, farSupplier(3, 120), simulation.Options{Days: 60, ForecastDays: forecastDays}, defaults)
		if report.Trucks != 2 || report.TruckFill != 1 || report.ServiceLevel != 1 {
			t.Errorf("forecasts for %d days: %d trucks, %v full, service level %v", forecastDays, report.Trucks, report.TruckFill, report.ServiceLevel)
		}
	}
}

func TestASlowSupplierIsServedAlthoughOneHorizonDoesNotPayForItsTruck(t *testing.T) {
	t.Parallel()
	options := simulation.Options{Days: 10}
	plain := run(t, farSupplier(1, 50), options, func(s *daemon.Settings) { s.ExpectedCost = false })
	if served := run(t, farSupplier(1, 50), options, defaults); served.Trucks != 1 || served.ServiceLevel != 1 || plain.Trucks != 0 {
		t.Errorf("%d trucks give a service level of %v, and the plain cost sends %d", served.Trucks, served.ServiceLevel, plain.Trucks)
	}
}

func TestWeighingErrorsAndLateTrucksLowersWhatIsPaid(t *testing.T) {
	t.Parallel()
	for _, counts := range []bool{false, true} {
		// In any one world, a plan with no buffers may be lucky.
		var plain, expected planner.Cost
		for seed := range uint64(4) {
			options := simulation.Options{Days: 24, ErrorPercent: 20, ErrorDays: 7, BiasPercent: 25, LatePercent: 30, Counts: counts, Seed: seed}
			plain = plain.Plus(run(t, farSupplier(25, 300), options, func(s *daemon.Settings) { s.ExpectedCost, s.LearnErrors = false, false }).Costs)
			expected = expected.Plus(run(t, farSupplier(25, 300), options, defaults).Costs)
		}
		if expected.Total() >= plain.Total() || 2*expected.Shortage >= plain.Shortage {
			t.Errorf("counts %t: %+v is paid, and %+v with the plain cost", counts, expected, plain)
		}
	}
}
