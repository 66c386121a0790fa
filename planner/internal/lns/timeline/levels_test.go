package timeline

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/model"
)

func TestLevelsAgreeWithTheEvaluator(t *testing.T) {
	forRandomHorizons(func(random *rand.Rand, days int, magnitude int64) {
		stock := model.Stock{
			Initial: random.Int64N(magnitude), ExcessCost: 1, ShortageCost: 1, Flow: randomSeries(random, days, magnitude),
			Limit: randomSeries(random, days, 4*magnitude), Arrivals: randomSeries(random, days, magnitude),
		}
		customer := make(Customer, CustomerRows*Stride(days))
		customer.Reset(stock.Initial, days, stock.Flow.At, stock.Arrivals.At, stock.Limit.At)
		from := random.IntN(days)
		to := from + random.IntN(days-from)
		lost, excess := plainCustomer(stock, days, 0, 0)
		// moved returns the costs once some units come on one day in place of another.
		moved := func(units int32, old, day int) (int64, int64) {
			changed := stock
			changed.Arrivals = slices.Clone(stock.Arrivals)
			changed.Arrivals[old] -= int64(units)
			return plainCustomer(changed, days, day, int64(units))
		}

		var levels Levels
		levels.Read(customer, nil, days)
		wanted := int64(levels.Wanted(from))
		left, _ := plainCustomer(stock, days, from, wanted)
		if beyond, _ := plainCustomer(stock, days, from, wanted+1); left != lost-wanted || beyond != left {
			t.Fatalf("%d days: %d wanted units lower the loss from %d to %d, and one more to %d", days, wanted, lost, left, beyond)
		}
		spare := min(levels.Spare(from, to), int32(stock.Arrivals[from]))
		if left, _ := moved(spare, from, to); left != lost {
			t.Fatalf("%d days: %d spare units, once later, raise the loss from %d to %d", days, spare, lost, left)
		}

		// With the limit as the capacity, what has room is not in excess.
		levels.Read(customer, make(Breakpoints, BreakpointRows*Stride(days)), days)
		room := max(0, min(levels.Room(from, to), int32(stock.Arrivals[to])))
		if _, over := moved(room, to, from); over > excess {
			t.Fatalf("%d days: %d units, once earlier, raise the excess from %d to %d", days, room, excess, over)
		}
		if _, over := plainCustomer(stock, days, from, int64(max(0, levels.Wanted(from)))); over > excess {
			t.Fatalf("%d days: the wanted units raise the excess from %d to %d", days, excess, over)
		}
	})
}
