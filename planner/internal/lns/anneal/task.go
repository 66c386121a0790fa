package anneal

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Task is a part cut loose from its state, to be searched in another process. Its customers are
// numbered as in the part's own list.
type Task struct {
	// Instance has the prices and lanes. The stock is in the rows, with the routes already applied.
	Instance                *model.Instance
	CustomerRows, DepotRows []int32
	Routes, Previous        []model.Route
	Stability               model.Stability
	Units                   units
	Options                 []uint8
	Work                    int64
	Temperature             float64
	Seed                    Random
}

// Task takes the place of Search for a part of a state that is not strict. Adopt must follow.
func (p *Part) Task(work int64, temperature float64, menu *Menu) *Task {
	p.begin()
	task := &Task{
		DepotRows: slices.Clone(p.ownDepots), Stability: p.stability.given, Units: p.units,
		Options: slices.Clone(menu.table[:]), Work: work, Temperature: temperature, Seed: p.random,
	}
	customers := p.customerIndices()
	task.Instance = p.instance.Subset(customers)
	task.Instance.Depots = slices.Clone(task.Instance.Depots)
	for d := range task.Instance.Depots {
		task.Instance.Depots[d].Stocks = make([]model.Stock, len(p.instance.Commodities))
	}
	for _, supply := range p.supplies {
		task.Instance.Depots[supply.depot].Stocks[supply.commodity].Initial = 1
	}
	for _, customer := range p.customers {
		task.CustomerRows = append(task.CustomerRows, p.rowsOf(p.ownCustomers, customer)...)
	}
	local := func(customer int) int { return slices.Index(customers, customer) }
	for _, index := range p.active {
		task.Routes = append(task.Routes, p.encode(&p.routes[index]).Renumbered(local))
	}
	for _, index := range p.anchored {
		task.Previous = append(task.Previous, p.routes[index].anchor.given.Renumbered(local))
	}
	return task
}

func (p *Part) customerIndices() []int {
	indices := make([]int, len(p.customers))
	for i, customer := range p.customers {
		indices[i] = int(customer) - p.depots
	}
	return indices
}

// Search returns the task's routes after its work, unless ctx ends first.
func (t *Task) Search(ctx context.Context) ([]model.Route, error) {
	if t.Instance == nil {
		return nil, errors.New("the task has no instance")
	}
	if err := t.Instance.Validate(); err != nil {
		return nil, err
	}
	network, err := newNetwork(t.Instance, t.Units, 1)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(t.checkSizes(network), network.checkRoutes(t.Routes)); err != nil {
		return nil, err
	}
	s, menu := NewState(network, model.Plan{Routes: t.Routes}, t.Previous, t.Stability), NewMenu()
	s.strict, s.customerRows, s.depotRows = false, t.CustomerRows, t.DepotRows
	copy(menu.table[:], t.Options)
	const slice = 20_000
	for left, random := t.Work, t.Seed; left > 0 && ctx.Err() == nil; left -= slice {
		parts := s.Split(1, &random)
		parts[0].Search(min(left, slice), t.Temperature, menu)
		s.Merge(parts)
	}
	return s.Plan().Routes, ctx.Err()
}

func (t *Task) checkSizes(n *Network) error {
	if len(t.CustomerRows) != len(n.demands)*timeline.CustomerRows*n.stride ||
		len(t.DepotRows) != len(n.supplies)*timeline.DepotRows*n.stride ||
		slices.ContainsFunc(t.Options, func(option uint8) bool { return option >= optionCount }) {
		return errors.New("the task's parts do not fit each other")
	}
	return nil
}

func (n *Network) checkRoutes(routes []model.Route) error {
	scratch := truck{load: make([]int32, n.maxStops*n.width)}
	for i, given := range routes {
		if broken := model.CheckRoute(n.instance, given); len(broken) > 0 {
			return fmt.Errorf("route %d: %s", i, broken[0].Detail)
		}
		if !n.decode(given, &scratch) {
			return fmt.Errorf("route %d carries what its depot never has", i)
		}
	}
	return nil
}
