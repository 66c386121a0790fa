package simulation_test

import (
	"testing"

	"github.com/backhaul/backhaul/daemon/simulation"
	"github.com/backhaul/backhaul/planner"
)

// Trucks can leave on the first day of three only, and each meets a ban on the second.
func TestFleetsAndBansRepeatWithTheInstance(t *testing.T) {
	t.Parallel()
	in := farSupplier(30, 300)
	in.Days, in.Bans = 3, []bool{false, true, false}
	in.Vehicles = []planner.Vehicle{{Code: "own", Length: 100, KmCost: 1, WaitCost: 7, WaitsByChoice: true}}
	in.Depots[0].Fleet = []planner.Quota{{1, 0, 0}}
	stock := &in.Customers[0].Stocks[0]
	stock.Flow, stock.Limit, stock.ExcessCost = planner.Series{30, 30, 30}, nil, 0
	report := run(t, in, simulation.Options{Days: 10}, defaults)
	if report.Trucks < 3 || report.Costs.Waiting != 7*int64(report.Trucks) {
		t.Errorf("%d trucks cost %+v", report.Trucks, report.Costs)
	}
	for day, outcome := range report.Days {
		if day%3 != 0 && outcome.Trucks > 0 {
			t.Errorf("%d trucks left on day %d", outcome.Trucks, day)
		}
	}
}
