package nights

import (
	"io"
	"reflect"
	"slices"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

func warned(plan *daemon.Plan, kind, route string) bool {
	return slices.ContainsFunc(plan.Warnings, func(w events.Warning) bool { return w.Kind == kind && w.Route == route })
}

// objective is the cost with the buffers and the stock left at the end valued.
func objective(in *planner.Instance, plan planner.Plan) float64 {
	verdict := planner.Evaluate(in, plan)
	return float64(verdict.Cost.Total()) + verdict.TargetCost
}

// checkPlan holds for every plan, whatever its date.
func (h *history) checkPlan(plan *daemon.Plan) *daemon.Problem {
	h.total.plans++
	h.total.trucks += plan.New
	if plan.WarningCounts["fallback"] > 0 {
		h.Fatalf("plan %s needed a fallback: %+v", plan.ID, plan.Warnings)
	}
	problem := must.Get(h.Problem(h.Context(), plan.ID))
	cost, overflow := objective(problem.Instance, problem.Solution), planner.Evaluate(problem.Instance, problem.Solution).Overflow
	for i, route := range problem.Solution.Routes {
		without := planner.Plan{Routes: slices.Delete(slices.Clone(problem.Solution.Routes), i, i+1)}
		makesRoom := planner.Evaluate(problem.Instance, without).Overflow > overflow
		if gain := cost - objective(problem.Instance, without); gain > 1 && !makesRoom && !warned(plan, "needless-truck", route.ID) {
			h.Fatalf("plan %s would be %.0f cheaper without %+v", plan.ID, gain, route)
		}
		for _, stop := range plan.Trucks[i].Stops {
			if len(stop.Load) == 0 && (!stop.Via || !warned(plan, "empty-stop", route.ID)) {
				h.Fatalf("plan %s delivers nothing at a stop of %+v", plan.ID, route)
			}
		}
	}
	must.Get(h.ExplainShortages(h.Context(), plan.ID, "", ""))
	h.checkLimits(plan)
	if !plan.Trial {
		h.checkAnnouncement(plan)
	}
	return problem
}

// checkAnnouncement follows the plans as a consumer does. No route may change or vanish unannounced.
func (h *history) checkAnnouncement(plan *daemon.Plan) {
	listed := map[string]bool{}
	for _, route := range plan.Trucks {
		last, known := h.announced[route.ID]
		same := known && last.Change != events.RouteWithdrawn && events.Checksum([]events.Route{last}) == events.Checksum([]events.Route{route}) &&
			last.Vehicle == route.Vehicle
		if route.Change == events.RouteUnchanged && !same || route.Change == events.RouteNew && known {
			h.Fatalf("plan %s announces %+v after %+v", plan.ID, route, last)
		}
		h.announced[route.ID], listed[route.ID] = route, true
	}
	for id, route := range h.announced {
		if !listed[id] && route.Change != events.RouteWithdrawn && route.Date >= plan.Date && !h.world.gone[id] {
			h.Fatalf("plan %s is silent about %+v", plan.ID, route)
		}
	}
}

// checkStock requires that no unit has appeared or vanished in the daemon's bookkeeping.
func (h *history) checkStock(in *planner.Instance) {
	h.total.stockChecks++
	for _, site := range slices.Concat(in.Depots, in.Customers) {
		for m, stock := range site.Stocks {
			key := stockKey{site.Code, in.Commodities[m].Code}
			held, coming := h.world.stock[key], h.world.onRoad(key, in.Days)
			if stock.Initial != held || stock.Arrivals.Sum() != coming {
				h.Fatalf("%s, %v: the daemon counts %d and %d on the road, the world %d and %d", h.world.today, key, stock.Initial, stock.Arrivals.Sum(), held, coming)
			}
		}
	}
}

// checkFrozenDays compares with the last plan that was made on time, whatever was planned in between.
func (h *history) checkFrozenDays(plan *daemon.Plan) {
	end := min(plan.Date+events.Date(h.options.Settings.FrozenDays), h.inForce.Date+events.Date(h.inForce.Days))
	for _, before := range h.routes {
		repaired := slices.ContainsFunc(plan.Repairs, func(r daemon.Repair) bool { return r.Route == before.ID })
		if before.Date < plan.Date || before.Date >= end || repaired || h.world.gone[before.ID] {
			continue
		}
		if !slices.ContainsFunc(plan.Trucks[:plan.Routes], func(after events.Route) bool {
			return after.ID == before.ID && after.Date == before.Date && slices.EqualFunc(after.Stops, before.Stops, sameLoad)
		}) {
			h.Fatalf("plan %s has changed the frozen route %+v", plan.ID, before)
		}
	}
}

func sameLoad(a, b events.Stop) bool { return a.Site == b.Site && slices.Equal(a.Load, b.Load) }

// checkOrder sends events to two copies of the store: to one as they are, and to the other shuffled,
// repeated and in several batches.
func (h *history) checkOrder(inputs []daemon.Input) {
	h.total.orderChecks++
	mixed := slices.Concat(inputs, inputs[:len(inputs)/3])
	h.Shuffle(len(mixed), reflect.Swapper(mixed))
	var states []daemon.State
	for _, batches := range [][][]daemon.Input{{inputs}, slices.Collect(slices.Chunk(mixed, 1+len(mixed)/4))} {
		dir := h.TempDir()
		must.Get(store.SaveCopy(dir, func(w io.Writer) error {
			_, err := h.store.WriteTo(w)
			return err
		}))
		copied := h.open(dir)
		for _, batch := range batches {
			must.Get(copied.Ingest(h.Context(), daemon.Batch{Inputs: batch}))
		}
		state := must.Get(copied.State(h.Context(), daemon.Moment{}))
		states = append(states, daemon.State{Hash: state.Hash, Stocks: state.Stocks})
		testkit.Check(h, copied.close())
	}
	if !reflect.DeepEqual(states[0], states[1]) {
		h.Fatalf("%s: in order the events give %+v, and shuffled %+v", h.world.today, states[0], states[1])
	}
}
