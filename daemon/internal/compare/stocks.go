package compare

import (
	"cmp"
	"maps"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// ShortageChange is a stock that runs short by another amount in the two plans.
type ShortageChange struct {
	Customer  string `json:"customer"`
	Commodity string `json:"commodity"`
	// From is the first day on which the plans differ.
	From events.Date `json:"from"`
	// Before and After are the units short over the shared days.
	Before     int64          `json:"before"`
	After      int64          `json:"after"`
	CostChange events.Decimal `json:"cost_change"`
}

// shortage is one stock's unmet demand on each of the shared days.
type shortage struct {
	from  events.Date
	short planner.Series
	cost  events.Decimal
}

// StockTally adds up what stocks cost, in an instance's integers, and what customers demand and lack.
type StockTally struct {
	Cost            planner.Cost
	Demanded, Short int64
}

// Add takes in one day of one stock.
func (t *StockTally) Add(stock *planner.Stock, depot bool, day int, flow, short, evening int64) {
	excess := stock.ExcessCost * max(0, evening-stock.Limit.At(day))
	t.Cost.Holding += stock.HoldingCost * evening
	if depot {
		t.Cost.DepotExcess += excess
		return
	}
	t.Cost.CustomerExcess += excess
	t.Cost.Shortage += stock.ShortageCost * short
	t.Demanded, t.Short = t.Demanded+flow, t.Short+short
}

// addStocks prices the stocks of one side on the shared days, and returns its shortages.
func (c *Comparison) addStocks(figures *Figures, side Side) map[state.Key]shortage {
	in, first := side.Instance, int(c.From-side.Date)
	projection, shortages := planner.Project(in, side.Plan), map[state.Key]shortage{}
	var tally StockTally
	for vertex, timelines := range slices.Concat(projection.Depots, projection.Customers) {
		site := in.SiteAt(vertex)
		for m, timeline := range timelines {
			stock, before := &site.Stocks[m], tally
			for day := first; day < first+c.Days && timeline.Evening != nil; day++ {
				tally.Add(stock, vertex < len(in.Depots), day, stock.Flow.At(day), timeline.Short.At(day), timeline.Evening[day])
			}
			if tally.Short > before.Short {
				cost := units.Money(in.Scale, tally.Cost.Shortage-before.Cost.Shortage)
				shortages[state.Key{Site: site.Code, Commodity: in.Commodities[m].Code}] = shortage{c.From, timeline.Short[first : first+c.Days], cost}
			}
		}
	}
	figures.Cost, figures.Currency = withTotal(units.Costs(in.Scale, tally.Cost)), in.Scale.Currency
	figures.Demanded, figures.Short = tally.Demanded, tally.Short
	return shortages
}

func shortageChanges(before, after map[state.Key]shortage) []ShortageChange {
	either := maps.Clone(before)
	maps.Copy(either, after)
	changes := []ShortageChange{}
	for key, known := range either {
		a, b := before[key], after[key]
		for day := range known.short {
			if a.short.At(day) != b.short.At(day) {
				changes = append(changes, ShortageChange{key.Site, key.Commodity, known.from + events.Date(day), a.short.Sum(), b.short.Sum(), b.cost.Sub(a.cost)})
				break
			}
		}
	}
	size := func(change ShortageChange) float64 { return max(change.CostChange.Float(), -change.CostChange.Float()) }
	slices.SortFunc(changes, func(a, b ShortageChange) int {
		return cmp.Or(cmp.Compare(size(b), size(a)), cmp.Compare(a.Customer, b.Customer), cmp.Compare(a.Commodity, b.Commodity))
	})
	return changes
}
