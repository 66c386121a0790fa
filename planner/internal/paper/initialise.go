package paper

import (
	"context"
	"time"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
)

// initialIterations bounds the local search's passes over a plan of direct trucks.
const initialIterations = 4

// initialise adds the flow relaxation's trucks to the start and improves the routes. It does so twice, the
// second time with transport priced by how full the first plan's trucks were, and keeps the best.
func (s *search) initialise(ctx context.Context) error {
	in, start := s.job.Instance, s.current.plan
	if err := s.relax(ctx, partFlow, start, flow.FullTrucks(in)); err != nil {
		return err
	}
	s.route(initialIterations)
	if !s.job.Without[partFlow] && !s.job.Without[partRepricing] {
		if err := s.relax(ctx, partRepricing, start, averageFill(in, s.current.plan)); err != nil {
			return err
		}
		s.route(initialIterations)
	}
	if s.current.cost > s.best.cost {
		s.job.Stats.Add(run.Operator{Name: "back to best", Calls: 1, Gain: s.current.cost - s.best.cost})
	}
	s.current, s.job.Finished = s.best, !s.job.Clock.Expired()
	return nil
}

func (s *search) relax(ctx context.Context, part string, start model.Plan, fill flow.Fill) error {
	if s.skips(part) {
		return nil
	}
	began := time.Now()
	plan, err := flow.Extend(ctx, s.job.Instance, start, fill, s.job.Threads)
	if s.job.Clock.Expired() {
		return nil
	}
	if err == nil {
		s.adopt(part, began, s.price(plan))
	}
	return err
}

// averageFill returns the mean load of a plan's trucks from each depot to each customer. A pair with no
// truck gets the mean over all trucks.
func averageFill(in *model.Instance, plan model.Plan) flow.Fill {
	type loads struct{ length, trucks float64 }
	overall, byLane := loads{float64(in.Truck().Length), 1}, map[[2]int]loads{}
	for _, route := range plan.Routes {
		length := float64(max(1, in.RouteLength(route)))
		overall = loads{overall.length + length, overall.trucks + 1}
		for _, stop := range route.Stops {
			lane := [2]int{route.Depot, stop.Customer}
			byLane[lane] = loads{byLane[lane].length + length, byLane[lane].trucks + 1}
		}
	}
	return func(depot, customer int) float64 {
		lane, known := byLane[[2]int{depot, customer}]
		if !known {
			lane = overall
		}
		return lane.length / lane.trucks
	}
}
