package bound

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/backhaul/backhaul/planner/internal/bound/dual"
)

const (
	// The first rounds only gather columns. Prices that settled before there are enough would lose the start.
	gatheringRounds = 4
	// A round settles the prices several times, with some sweeps after each.
	settlesPerRound, sweepsPerSettle = 5, 3
	// firstWork limits the first scans of a departure, when prices are poor and most groups make a profit.
	firstWork = 20_000
	// After stallRounds rounds that raise the bound by less than leastRise of itself, the steps are halved.
	// When that has happened mostStalls times in a row, the bound is final.
	stallRounds, leastRise, mostStalls = 12, 1e-5, 3
)

// Improve raises the bound until ctx ends or it stops rising, and calls rose each time that it has.
func (b *Bound) Improve(ctx context.Context, rose func(cost float64)) {
	a := newAscent(ctx, &b.problem)
	best, stalls := math.Inf(-1), 0
	for stalls < mostStalls && ctx.Err() == nil {
		before := best
		for range stallRounds {
			best = max(best, a.round(ctx))
			if a.rounded(best) > b.Cost {
				b.Cost = a.rounded(best)
				rose(b.Cost)
			}
		}
		if best-before > leastRise*math.Abs(best) {
			stalls = 0
			continue
		}
		stalls++
		a.program.ScaleSteps(0.5)
	}
}

// ascent is the search for the prices that prove most, by column generation.
type ascent struct {
	*scanner
	program      *dual.Program
	departures   []departure
	random       *rand.Rand
	rounds, work int
}

func newAscent(ctx context.Context, p *problem) *ascent {
	r := newRelaxation(p)
	sites, program := newPricedSites(r), dual.NewProgram(r.rows)
	scanner := &scanner{
		pricedSites: sites, paths: newPaths(ctx, r), removals: make([]int, len(p.in.Customers)),
		pool: &pool{pricedSites: sites, program: program, sources: map[group]int{}},
	}
	a := &ascent{scanner: scanner, program: program, random: rand.New(rand.NewPCG(1, 2)), work: firstWork}
	for v := range r.vehicles {
		for d, depot := range p.in.Depots {
			for day := range p.in.Days {
				if depot.Takes(v) && !depot.ClosedOn(day) {
					a.departures = append(a.departures, departure{vehicle: v, depot: d, day: day})
				}
			}
		}
	}
	return a
}

// round moves the prices by the columns so far, and then scans for more. It returns the cost that the scans'
// prices prove, or minus infinity if one of them was cut short.
func (a *ascent) round(ctx context.Context) float64 {
	a.rounds++
	for i := 0; i < settlesPerRound && ctx.Err() == nil; i++ {
		if a.rounds > gatheringRounds+1 {
			a.program.Settle()
		}
		for range sweepsPerSettle {
			a.program.Sweep()
		}
		a.program.Forget()
		a.setPrices(a.program.Prices())
		a.pool.reload()
	}
	if ctx.Err() != nil || !a.scanAll(ctx) {
		return math.Inf(-1)
	}
	return a.totalIdleCost() + a.program.Value(a.prices)
}

// scanAll reports whether it has left no group with a profit. If the work did not suffice, the next call gets more.
func (a *ascent) scanAll(ctx context.Context) bool {
	// The departures that come first find most of the columns, so they take turns.
	a.random.Shuffle(len(a.departures), func(i, j int) { a.departures[i], a.departures[j] = a.departures[j], a.departures[i] })
	complete := true
	for _, from := range a.departures {
		complete = ctx.Err() == nil && a.scan(ctx, from, a.work) && complete
	}
	if !complete && a.rounds > gatheringRounds && ctx.Err() == nil {
		a.work *= 2
	}
	return complete && ctx.Err() == nil
}
