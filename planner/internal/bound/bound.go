// Package bound proves costs that no plan for an instance is below. docs/bound.md gives the proofs.
//
// New solves the flow relaxation. Improve works on a tighter linear program, whose columns are groups of visits
// with their loads. Any prices of its rows at which no group makes a profit prove a bound, so it alternates
// between moving the prices and scanning all groups to make sure of that.
package bound

import (
	"context"
	"math"

	"github.com/backhaul/backhaul/planner/internal/bound/tariff"
	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Bound is the best that has been proved for an instance so far.
type Bound struct {
	// Cost is one that no plan is below.
	Cost    float64
	problem problem
}

// problem is an instance with what both relaxations need.
type problem struct {
	in *model.Instance
	// idle is the stock under the plan with no trucks.
	idle    model.Projection
	tariffs []flow.Tariff
	flows   []flow.Relaxed
}

// New solves the flow relaxation. If ctx ends first, it returns that error with the bound of the commodities
// that it has solved, which cannot be improved.
func New(ctx context.Context, in *model.Instance, threads int) (*Bound, error) {
	p := problem{in: in, idle: model.Project(in, model.Plan{})}
	var err error
	p.tariffs, err = tariff.New(ctx, in, p.idle, threads)
	if err != nil {
		return &Bound{}, err
	}
	p.flows, err = flow.Relax(ctx, in, p.idle, p.tariffs, threads)
	var cost float64
	for m, relaxed := range p.flows {
		if relaxed.Solved {
			cost += p.idleCost(m) + relaxed.Change
		}
	}
	return &Bound{Cost: p.rounded(cost), problem: p}, err
}

// idleCost returns what a commodity's stock costs under the plan with no trucks.
func (p *problem) idleCost(commodity int) (cost float64) {
	for _, sites := range [][][]model.Timeline{p.idle.Depots, p.idle.Customers} {
		for _, timelines := range sites {
			t := &timelines[commodity]
			cost += float64(t.ExcessCost + t.ShortageCost + t.HoldingCost)
		}
	}
	return cost
}

func (p *problem) totalIdleCost() (cost float64) {
	for m := range p.in.Commodities {
		cost += p.idleCost(m)
	}
	return cost
}

// rounded returns a bound in thousandths, which cannot pass the optimum because costs are whole numbers. The
// margin covers the error of the sums, which shows only when costs are very large.
func (p *problem) rounded(cost float64) float64 {
	return max(0, math.Round((cost-p.totalIdleCost()*1e-12)*1000)/1000)
}
