package remote

import (
	"context"
	"errors"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/pool"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/lns/stock"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// task is all that a worker needs to search an assignment.
type task struct {
	// Instance has the prices and lanes of the assignment's customers. The stock is in Rows, with the
	// routes already applied.
	Instance         *model.Instance
	Rows             stock.Rows
	Routes, Previous []model.Route
	Stability        model.Stability
	Units            network.Units
	ShortageCap      int64
	Options          []uint8
	Work             int64
	Temperature      float64
	Seed             random.Source
}

// search returns the task's routes after its work, unless ctx ends first.
func (t *task) search(ctx context.Context) ([]model.Route, error) {
	if t.Instance == nil {
		return nil, errors.New("the task has no instance")
	}
	if err := t.Instance.Validate(); err != nil {
		return nil, err
	}
	n, err := network.New(t.Instance, t.Units, 1)
	if err != nil {
		return nil, err
	}
	if err := n.CheckRoutes(t.Routes); err != nil {
		return nil, err
	}
	searchers, weights := pool.New(solution.New(n, model.Plan{Routes: t.Routes}, t.Previous, t.Stability)), anneal.NewWeights()
	fits := searchers.Solution.Stock.SetRows(t.Rows) && weights.SetTable(t.Options)
	if !fits {
		return nil, errors.New("the task's parts do not fit each other")
	}
	searchers.Solution.Stock.CapShortage(t.ShortageCap)
	const sweepWork = 20_000
	for left, source := t.Work, t.Seed; left > 0 && ctx.Err() == nil; left -= sweepWork {
		sweep := pool.Sweep{Searchers: 1, Threads: 1, Work: min(left, sweepWork), Temperature: t.Temperature}
		if err := searchers.Search(sweep, weights, &source); err != nil {
			return nil, err
		}
	}
	return searchers.Solution.Plan().Routes, ctx.Err()
}
