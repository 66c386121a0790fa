package daemon

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

// publish commits a plan together with its announcement.
func (d *Daemon) publish(run Run, cut *horizon.Cut, packedCut []byte, found finding) (*Plan, error) {
	plan, err := compose(run, cut, found.result)
	if err != nil {
		return nil, err
	}
	plan.Published = d.now()
	if found.bound > 0 {
		plan.Bound, plan.Gap = found.bound, float64(plan.Cost)/float64(found.bound)-1
	}
	batch := store.Batch{Checkpoints: map[string][]byte{
		openCutName: nil, savedPlanName: nil, cutName(plan.ID): append(runKey(run), packedCut...),
	}}
	if plans := d.Plans(); len(plans) >= cutsKept {
		batch.Checkpoints[cutName(plans[cutsKept-1].ID)] = nil
	}
	if d.options.Publish != nil {
		if batch.Outbox, err = announcement(plan); err != nil {
			return nil, err
		}
	}
	record, err := d.decide(KindPlan, plan.ID, planRecord{*plan, found.search}, batch)
	if err != nil {
		return nil, err
	}
	plan.Position = record.Seq
	d.log.Info("plan published", "id", plan.ID, "cost", plan.Cost, "routes", plan.Routes, "new", plan.New,
		"changed", plan.Changed, "withdrawn", plan.Withdrawn, "warnings", len(plan.Warnings))
	d.snapshotIfDue()
	return plan, nil
}

// compose verifies a result and describes it. It is pure, so that an audit can do it again.
func compose(run Run, cut *horizon.Cut, result planner.Result) (*Plan, error) {
	in := cut.Instance
	verdict := planner.Evaluate(in, result.Plan)
	if err := verdict.Err(); err != nil {
		return nil, err
	}
	plan := &Plan{Run: run, Repairs: slices.Clone(cut.Repairs)}
	plan.Seen = run.Position
	plan.Plan = events.Plan{
		Date: run.Date, Days: in.Days, Predecessor: cut.Predecessor, Scheduled: run.Scheduled, InTransit: cut.InTransit,
		InstanceHash: horizon.Hash(in), Cost: verdict.Cost.Total(), Costs: events.Costs(verdict.Cost), ChangeCost: result.ChangeCost,
	}
	plan.ServiceLevel, plan.TruckFill = serviceAndFill(in, result.Plan)
	if err := plan.addTrucks(cut, result.Plan); err != nil {
		return nil, err
	}
	for _, repair := range result.Repairs {
		plan.Repairs = append(plan.Repairs, Repair{Route: repair.RouteID, Pinned: repair.Pinned, Dropped: repair.Dropped, Reason: repair.Reason})
	}
	plan.addWarnings(cut)
	return plan, nil
}

// addTrucks names the plan after what it saw and what it says. So not even a daemon that has lost
// its store can give one id to two plans.
func (p *Plan) addTrucks(cut *horizon.Cut, solved planner.Plan) error {
	index := horizon.NewIndex(cut.Instance, cut.Date)
	p.Trucks = make([]events.Route, len(solved.Routes))
	for i, route := range solved.Routes {
		p.Trucks[i] = index.Event(route)
	}
	content, err := json.Marshal([]any{p.Run.PositionHash, p.Run.Started, p.InstanceHash, p.Trucks})
	if err != nil {
		return err
	}
	digest := sha256.Sum256(content)
	p.ID = fmt.Sprintf("%s-%x", p.Date, digest[:5])
	p.Routes = len(p.Trucks)
	p.markChanges(cut.Previous, fmt.Sprintf("%s-%x", strings.ReplaceAll(p.Date.String(), "-", "")[2:], digest[:4]))
	p.Checksum = events.Checksum(p.Trucks)
	return nil
}

func (p *Plan) markChanges(previous []events.Route, newPrefix string) {
	unmatched := routesByID(previous)
	for i := range p.Trucks {
		route := &p.Trucks[i]
		before, inherited := unmatched[route.ID]
		delete(unmatched, route.ID)
		switch route.Plan = p.ID; {
		case !inherited:
			p.New++
			route.ID, route.Change = fmt.Sprintf("%s-%04d", newPrefix, p.New), events.RouteNew
		case samePath(before, *route) && reflect.DeepEqual(before.Stops, route.Stops) && before.Change != events.RouteWithdrawn:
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
			route.Plan, route.Change, route.Pinned = p.ID, events.RouteWithdrawn, false
			p.Trucks = append(p.Trucks, route)
		}
	}
}

func routesByID(routes []events.Route) map[string]events.Route {
	byID := make(map[string]events.Route, len(routes))
	for _, route := range routes {
		byID[route.ID] = route
	}
	return byID
}

func samePath(a, b events.Route) bool {
	return a.Date == b.Date && a.Depot == b.Depot &&
		slices.EqualFunc(a.Stops, b.Stops, func(x, y events.Stop) bool { return x.Site == y.Site })
}

func (p *Plan) addWarnings(cut *horizon.Cut) {
	p.Warnings = slices.Clone(p.Run.Warnings)
	for _, repair := range p.Repairs {
		if repair.Pinned {
			p.Warnings = append(p.Warnings, events.Warning{Kind: horizon.WarnPinTrimmed, Route: repair.Route, Detail: repair.Reason})
		}
	}
	p.Warnings = append(p.Warnings, cut.Warnings...)
	p.WarningCounts = map[string]int{}
	for _, warning := range p.Warnings {
		p.WarningCounts[warning.Kind]++
	}
	p.Incomplete = p.WarningCounts[horizon.WarnIncomplete] > 0
}

func serviceAndFill(in *planner.Instance, plan planner.Plan) (service, fill float64) {
	var demanded, short, loaded int64
	for c, timelines := range planner.Project(in, plan).Customers {
		for m, timeline := range timelines {
			demanded += in.Customers[c].Stocks[m].Flow.Sum()
			short += timeline.Short.Sum()
		}
	}
	for _, route := range plan.Routes {
		loaded += in.RouteLength(route)
	}
	return 1 - float64(short)/float64(max(demanded, 1)), float64(loaded) / float64(max(in.TruckLength*int64(len(plan.Routes)), 1))
}
