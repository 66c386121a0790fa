// Package searchtest gives the search's tests random solutions, and the plain evaluator's view of them.
package searchtest

import (
	"fmt"
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/pool"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/lns/stock"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

// FirstWithRules is the first seed whose instance goes beyond the paper's model.
const FirstWithRules = 16

// Fixture is a solution of a small random instance.
type Fixture struct {
	*pool.Pool
	Net      *network.Network
	Previous []model.Route
	Random   random.Source
	prices   *stock.Prices
	t        *testing.T
}

// New anneals a random instance briefly. Odd seeds put a price on changing the resulting plan.
// Seeds from FirstWithRules on have some of the optional rules and targets, and every third has all.
func New(t *testing.T, seed uint64) *Fixture {
	t.Helper()
	shape := modeltest.Shape{Depots: 3, Customers: 12, Commodities: 3, Days: 6 + int(seed%12), MaxStops: 2 + int(seed%4), Operations: seed%3 > 0}
	in := modeltest.Random(seed, shape)
	for i, rule := range append(slices.Clone(modeltest.Rules), modeltest.Targets) {
		if seed >= FirstWithRules && (seed%3 == 0 || (seed*0x9e3779b97f4a7c15)>>(20+i)&1 == 1) {
			modeltest.WithRules(in, seed, rule)
		}
	}
	n, err := network.New(in, network.Measure(in), 1)
	if err != nil {
		t.Fatal(err)
	}
	f := &Fixture{Pool: pool.New(solution.New(n, model.Plan{}, nil, model.Stability{})), Net: n, Random: random.Source(seed), t: t}
	f.Anneal(1, 300, 0.3)
	if seed%2 == 1 {
		f.Previous = f.Solution.Plan().Routes
		for i := range f.Previous {
			f.Previous[i].ID = fmt.Sprint("r", i)
			f.Previous[i].PathPinned = i%4 == 3
		}
		prices := model.Stability{Days: 2, ChangePrice: 30, ReloadPrice: 7, SoftDays: 2, SoftPercent: 45}
		f.Pool = pool.New(solution.New(n, model.Plan{Routes: f.Previous[1:]}, f.Previous, prices))
	}
	return f
}

// Anneal runs one sweep.
func (f *Fixture) Anneal(searchers int, work int64, temperature float64) {
	f.t.Helper()
	sweep := pool.Sweep{Searchers: searchers, Threads: 2, Work: work, Temperature: temperature}
	if err := f.Search(sweep, anneal.NewWeights(), &f.Random); err != nil {
		f.t.Fatal(err)
	}
}

// PriceDepots lets depots be overdrawn, at prices within a band.
func (f *Fixture) PriceDepots(band float64) {
	if f.prices == nil {
		f.prices = stock.NewPrices(f.Solution.Stock, nil)
	}
	f.prices.Update(f.Solution.Stock, band, 0.1)
}

// Cost is the slow twin of the search's cost: the evaluator's, with depots charged by their timelines'
// prices unless the stock is strict. It fails the test if the plan breaks any other rule.
func (f *Fixture) Cost() int64 {
	f.t.Helper()
	in, plan, strict := f.capped(), f.Solution.Plan(), f.Solution.Stock.Strict()
	verdict := model.Evaluate(in, plan)
	for _, violation := range verdict.Violations {
		if strict || violation.Rule != model.RuleDepotStock {
			f.t.Fatal(violation)
		}
	}
	cost := model.ScoreOf(verdict, f.Solution.Stability().ChangeCost(f.Previous, plan)).Objective
	depots := model.Project(in, plan).Depots
	if strict {
		return f.Net.Scaled(cost + verdict.Overflow*model.OverflowPrice(f.Net.Instance))
	}
	var priced int64
	for i, supply := range f.Net.Supplies {
		plain := &depots[supply.Depot][supply.Commodity]
		cost -= plain.ExcessCost + plain.HoldingCost + int64(plain.TargetCost)
		priced += f.depotCost(int32(i), plain.Evening)
	}
	return f.Net.Scaled(cost) + priced
}

// capped returns the instance with the prices of shortage that the search pays now.
func (f *Fixture) capped() *model.Instance {
	in, most := *f.Net.Instance, f.Net.Unscaled(f.Solution.Stock.ShortageCap())
	in.Customers = slices.Clone(in.Customers)
	for c := range in.Customers {
		stocks := slices.Clone(in.Customers[c].Stocks)
		for m := range stocks {
			if f.Net.IsMandatory(&stocks[m]) {
				stocks[m].ShortageCost = min(stocks[m].ShortageCost, most)
			}
		}
		in.Customers[c].Stocks = stocks
	}
	return &in
}

func (f *Fixture) depotCost(supply int32, evening model.Series) (cost int64) {
	rows, breakpoints := f.Solution.Stock.Depot(supply), f.Solution.Stock.DepotBreakpoints(supply)
	for day, level := range evening {
		limit := int64(rows.Row(timeline.LimitRow)[day])
		cost += min(level, 0)*int64(rows.Row(timeline.OverdrawnRow)[day]) +
			min(max(level, 0), limit)*int64(rows.Row(timeline.StoredRow)[day]) +
			max(level-limit, 0)*int64(rows.Row(timeline.ExcessRow)[day])
		for index := range len(breakpoints) / (timeline.BreakpointRows * f.Net.Stride) {
			levels, prices := breakpoints.Rows(index, f.Net.Stride)
			cost += max(0, -int64(levels[day])-level) * int64(prices[day])
		}
	}
	return cost
}

// SameStock reports whether two solutions have the same timelines.
func SameStock(a, b *solution.Solution) bool {
	n, same := a.Network(), a.Stock.Strict() == b.Stock.Strict()
	for i := range int32(len(n.Demands)) {
		same = same && slices.Equal(a.Stock.Customer(i), b.Stock.Customer(i)) && a.Stock.Short(i) == b.Stock.Short(i)
	}
	for i := range int32(len(n.Supplies)) {
		same = same && slices.Equal(a.Stock.Depot(i), b.Stock.Depot(i)) && slices.Equal(a.Stock.DepotBreakpoints(i), b.Stock.DepotBreakpoints(i))
	}
	return same
}
