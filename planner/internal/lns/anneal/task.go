package anneal

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Task is a loan cut loose from its state, to be searched in another process. It has only the customers
// that the loan sees.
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
	s.costStock()
	const slice = 20_000
	for left, random := t.Work, t.Seed; left > 0 && ctx.Err() == nil; left -= slice {
		if err := s.Search(Stint{Workers: 1, Threads: 1, Work: min(left, slice), Temperature: t.Temperature}, menu, &random); err != nil {
			return nil, err
		}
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
	scratch := n.newTruck()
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
