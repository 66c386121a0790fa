package runner

import (
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// Amend makes a plan of a cut's start routes, with no search.
func Amend(run record.Run, cut *horizon.Cut) (*record.Plan, error) {
	mended, err := planner.Mend(cut.Instance, cut.Start, cut.Stability.FrozenDays)
	if err != nil {
		return nil, err
	}
	return Compose(run, cut, mended)
}

// Compose verifies a result and describes it. It is pure, so that an audit can do it again.
func Compose(run record.Run, cut *horizon.Cut, result planner.Result) (*record.Plan, error) {
	in := cut.Instance
	verdict := planner.Evaluate(in, result.Plan)
	if err := verdict.Err(); err != nil {
		return nil, err
	}
	plan := &record.Plan{Run: run, Repairs: slices.Clone(cut.Repairs)}
	plan.Seen, plan.Trial, plan.Backdated = run.Position, cut.Trial, run.Date < run.Rules.Today
	plan.Plan = events.Plan{
		Date: run.Date, Days: in.Days, Predecessor: cut.Predecessor, Scheduled: run.Scheduled, Amends: run.Amends, InTransit: cut.InTransit,
		InstanceHash: horizon.Hash(in), Currency: in.Scale.Currency, ChangeCost: units.WholeMoney(in.Scale, result.ChangeCost),
	}
	plan.Cost, plan.ExactCost = units.Money(in.Scale, verdict.Cost.Total()).Split()
	plan.Costs, plan.ExactCosts = units.SplitCosts(units.Costs(in.Scale, verdict.Cost))
	explainer := explain.New(explain.Subject{Instance: in, Plan: result.Plan, FrozenDays: cut.Stability.FrozenDays})
	if run.Rules.Version >= 2 {
		plan.ExpectedCost = units.WholeMoney(in.Scale, verdict.Cost.Total()+cut.Uncertainty.AddedCost(in, explainer.Projection))
	}
	service := explain.ServiceOf(in, explainer.Projection)
	plan.ServiceLevel, plan.TruckFill = service.Level(), truckFill(in, result.Plan)
	if run.Rules.Version >= 2 && service.Demanded == 0 {
		plan.ServiceLevel, plan.NoDemand = 0, true
	}
	if err := addTrucks(plan, cut, result.Plan); err != nil {
		return nil, err
	}
	plan.CO2Kg, plan.RoutesByVehicle = units.VehicleFigures(in, result.Plan)
	for _, repair := range result.Repairs {
		plan.Repairs = append(plan.Repairs, horizon.Repair{Route: repair.RouteID, Pinned: repair.Pinned, Dropped: repair.Dropped, Reason: repair.Reason})
	}
	addWarnings(plan, cut, explainer, verdict.Breaches)
	return plan, nil
}

// addTrucks also derives the plan's id from the journal and the routes. So not even a daemon that has
// lost its store can give one id to two plans.
func addTrucks(p *record.Plan, cut *horizon.Cut, solved planner.Plan) error {
	index := horizon.NewIndex(cut.Instance, cut.Date)
	p.Trucks = make([]events.Route, len(solved.Routes))
	for i, route := range solved.Routes {
		p.Trucks[i] = index.Event(route)
		for s, stop := range route.Stops {
			p.Trucks[i].Stops[s].Via = len(stop.Load) == 0 && p.Run.Rules.Version >= 2
		}
	}
	content, err := json.Marshal([]any{p.Run.PositionHash, p.Run.Started, p.InstanceHash, p.Trucks})
	if err != nil {
		return err
	}
	digest := sha256.Sum256(content)
	p.ID = fmt.Sprintf("%s-%x", p.Date, digest[:5])
	p.Routes = len(p.Trucks)
	markChanges(p, cut.Previous, fmt.Sprintf("%s-%x", strings.ReplaceAll(p.Date.String(), "-", "")[2:], digest[:4]))
	p.Checksum = events.Checksum(p.Trucks)
	return nil
}

func markChanges(p *record.Plan, previous []events.Route, newPrefix string) {
	unmatched := record.RoutesByID(previous)
	for i := range p.Trucks {
		route := &p.Trucks[i]
		before, inherited := unmatched[route.ID]
		delete(unmatched, route.ID)
		route.Plan = p.ID
		switch {
		case !inherited:
			p.New++
			// A truck that comes from an edit or a proposal has its id already.
			route.ID, route.Change = cmp.Or(route.ID, fmt.Sprintf("%s-%04d", newPrefix, p.New)), events.RouteNew
		case record.SamePath(before, *route) && reflect.DeepEqual(withLoads(before.Stops), route.Stops) && before.Change != events.RouteWithdrawn:
			p.Unchanged++
			route.Change = events.RouteUnchanged
		default:
			p.Changed++
			route.Change = events.RouteChanged
		}
	}
	for _, route := range previous {
		if _, gone := unmatched[route.ID]; gone {
			p.Withdrawn++
			route.Plan, route.Change, route.Pinned, route.PathPinned = p.ID, events.RouteWithdrawn, false, false
			route.Stops = withLoads(route.Stops)
			p.Trucks = append(p.Trucks, route)
		}
	}
}

// withLoads gives each stop a list, even if it is empty. A snapshot turns an empty list into nil, which
// would make a plan depend on whether the daemon had been restarted.
func withLoads(stops []events.Stop) []events.Stop {
	stops = slices.Clone(stops)
	for i := range stops {
		stops[i].Load = append([]events.Item{}, stops[i].Load...)
	}
	return stops
}

// truckFill adds up in integers where all trucks are alike, which keeps the figure of stored plans to its last digit.
func truckFill(in *planner.Instance, plan planner.Plan) float64 {
	var loaded int64
	var shares float64
	for _, route := range plan.Routes {
		loaded, shares = loaded+in.RouteLength(route), shares+in.RouteFill(route)
	}
	if len(in.Vehicles) > 0 {
		return shares / float64(max(len(plan.Routes), 1))
	}
	return float64(loaded) / float64(max(in.TruckLength*int64(len(plan.Routes)), 1))
}
