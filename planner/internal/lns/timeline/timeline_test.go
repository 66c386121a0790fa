package timeline

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// forRandomHorizons tries every horizon length, with quantities from a handful to millions.
func forRandomHorizons(check func(random *rand.Rand, days int, magnitude int64)) {
	random := rand.New(rand.NewPCG(1, 2))
	for days := 1; days <= model.MaxDays; days++ {
		for _, magnitude := range []int64{3, 10, 100, 5_000_000} {
			check(random, days, magnitude)
		}
	}
}

func randomSeries(random *rand.Rand, days int, below int64) model.Series {
	series := make(model.Series, days)
	for day := range series {
		series[day] = random.Int64N(below)
	}
	return series
}

func plainCustomer(stock model.Stock, days, day int, quantity int64) (lost, excess int64) {
	stock.Arrivals = slices.Clone(stock.Arrivals)
	stock.Arrivals[day] += quantity
	in := &model.Instance{Days: days, Commodities: make([]model.Commodity, 1), Customers: []model.Site{{Stocks: []model.Stock{stock}}}}
	cost := model.Evaluate(in, model.Plan{}).Cost
	return cost.Shortage, cost.CustomerExcess
}

func TestCustomerKernelsAgreeWithTheirTwinsAndTheEvaluator(t *testing.T) {
	forRandomHorizons(func(random *rand.Rand, days int, magnitude int64) {
		stock := model.Stock{
			Initial: random.Int64N(magnitude), ExcessCost: 1, ShortageCost: 1, Flow: randomSeries(random, days, magnitude),
			Limit: randomSeries(random, days, 3*magnitude), Arrivals: randomSeries(random, days, magnitude),
		}
		windows, day, quantity := Windows(days), random.IntN(days), random.Int64N(4*magnitude)
		customer := make(Customer, CustomerRows*Stride(days))
		customer.Reset(stock.Initial, days, stock.Flow.At, stock.Arrivals.At, stock.Limit.At)
		outlook, twinOutlook := make(Outlook, len(customer)), make(Outlook, len(customer))

		Survey(customer, windows[day], outlook)
		delivered := outlook.LostBy(day) + int32(quantity)
		nights, run := ExcessStep(outlook, delivered)
		if twinNights, twinRun := excessStepPortable(outlook, delivered); nights != twinNights || run != twinRun {
			t.Fatalf("%d days: step is %d, %d; its twin's is %d, %d", days, nights, run, twinNights, twinRun)
		}
		wantLost, wantExcess := plainCustomer(stock, days, day, quantity)
		more := min(int64(run), 10*magnitude)
		if _, excess := plainCustomer(stock, days, day, quantity+more); excess-wantExcess != more*int64(nights) {
			t.Fatalf("%d days: %d more units add %d in excess, not %d nights each", days, more, excess-wantExcess, nights)
		}

		twin := slices.Clone(customer)
		Deliver(customer, windows[day], windows[day+1], int32(quantity))
		deliverPortable(twin, windows[day], windows[day+1], int32(quantity))
		excess := Survey(customer, windows[day], outlook)
		if surveyPortable(twin, windows[day], twinOutlook) != excess || !slices.Equal(customer, twin) || !slices.Equal(outlook, twinOutlook) {
			t.Fatalf("%d days: the twins differ after a delivery", days)
		}
		if lost := int64(outlook.LostBy(days - 1)); lost != wantLost || excess != wantExcess {
			t.Fatalf("%d days: lost %d, excess %d; want %d, %d", days, lost, excess, wantLost, wantExcess)
		}
	})
}

func TestDepotKernelsAgreeWithTheirTwinsAndEachOther(t *testing.T) {
	forRandomHorizons(func(random *rand.Rand, days int, magnitude int64) {
		depot := make(Depot, DepotRows*Stride(days))
		for day := range days {
			depot.Row(StockRow)[day] = int32(random.Int64N(4*magnitude) - magnitude/2)
			depot.Row(LimitRow)[day] = int32(random.Int64N(magnitude))
			for row := OverdrawnRow; row <= ExcessRow; row++ {
				depot.Row(row)[day] = random.Int32N(1<<24) - 1<<23
			}
		}
		nights, taken := Windows(days)[random.IntN(days)], int32(random.Int64N(magnitude))
		saving, run, overdrawn := DepotStep(depot, nights, taken)
		if s, r, o := depotStepPortable(depot, nights, taken); s != saving || r != run || o != overdrawn {
			t.Fatalf("%d days: step is %d, %d, %v; its twin's is %d, %d, %v", days, saving, run, overdrawn, s, r, o)
		}

		twin, more := slices.Clone(depot), min(run, int32(magnitude))
		Withdraw(depot, nights, taken)
		before := DepotCost(depot)
		Withdraw(depot, nights, more)
		withdrawPortable(twin, nights, taken+more)
		if !slices.Equal(depot, twin) || DepotCost(depot) != depotCostPortable(twin) {
			t.Fatalf("%d days: the twins differ after a withdrawal", days)
		}
		if saved := before - DepotCost(depot); saved != int64(saving)*int64(more) {
			t.Fatalf("%d days: %d units saved %d, not %d each", days, more, saved, saving)
		}
	})
}

func TestBreakpointKernelsAgreeWithTheirTwinsAndEachOther(t *testing.T) {
	forRandomHorizons(func(random *rand.Rand, days int, magnitude int64) {
		stride, count := Stride(days), 1+random.IntN(3)
		floor, room, b := make([]int32, stride), make([]int32, stride), make(Breakpoints, count*BreakpointRows*stride)
		for day := range days {
			room[day] = int32(random.Int64N(4 * magnitude))
			for index := range count {
				levels, prices := b.Rows(index, stride)
				levels[day], prices[day] = -int32(random.Int64N(3*magnitude)), random.Int32N(1<<22)-1<<21
			}
		}
		nights, taken := Windows(days)[random.IntN(days)], int32(random.Int64N(magnitude))
		price, run := BreakpointStep(floor, room, b, nights, taken)
		if p, r := breakpointStepPortable(floor, room, b, nights, taken); p != price || r != run {
			t.Fatalf("%d days: step is %d, %d; its twin's is %d, %d", days, price, run, p, r)
		}
		more := min(run, int32(magnitude))
		Withdraw(room, nights, taken)
		before := BreakpointCost(floor, room, b)
		Withdraw(room, nights, more)
		after := BreakpointCost(floor, room, b)
		if after != breakpointCostPortable(floor, room, b) || after-before != int64(price)*int64(more) {
			t.Fatalf("%d days: %d units cost %d, not %d each", days, more, after-before, price)
		}
	})
}
