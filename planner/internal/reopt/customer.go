package reopt

import (
	"context"
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// These bound the options on offer for each arrival day.
const (
	insertionShortlist = 5
	directShortlist    = 2
)

// ReinsertCustomer takes a customer off all routes and serves it anew, by stops added to the routes that
// remain and by direct trucks (section 6.2). The plan can cost more than predicted: direct trucks count
// as one large bin until they are packed, and the delay that each added stop causes is priced on its own.
func ReinsertCustomer(ctx context.Context, solver milp.Solver, limits milp.Limits, in *model.Instance, plan model.Plan, customer int) (Outcome, error) {
	removal := removeCustomer(in, plan, customer)
	f, commodities := newFormulation(in, removal.routes), usedBy(in, customer)
	options := shortlist(removal.markStart(f.directOptions(customer, commodities)), directShortlist, in.Days)
	options = append(options, shortlist(f.insertionOptions(removal, commodities), insertionShortlist, in.Days)...)
	positions := make([][]milp.Term, len(removal.routes))
	for i := range options {
		o := &options[i]
		if o.route == direct {
			f.addDirect(o, commodities)
			continue
		}
		o.trucks = f.addTrucks(o.cost, 1, o.startTrucks)
		o.shipments = f.addStop(nil, o.passage, commodities, o.trucks, o.room, o.startLoad)
		f.limitLength(o.shipments, o.trucks, o.room)
		positions[o.route] = append(positions[o.route], milp.Term{Variable: o.trucks, Factor: 1})
	}
	for _, terms := range positions {
		if len(terms) > 1 {
			f.Row(math.Inf(-1), 1, terms...)
		}
	}
	solved, err := f.solve(ctx, solver, limits, removal.stake(f))
	if err != nil {
		return Outcome{}, err
	}
	routes := removal.routes
	for _, o := range options {
		if o.route == direct {
			first := len(routes)
			routes = solved.appendDirect(routes, in, o)
			removal.handDownIDs(routes[first:])
		} else if solved.count(o.trucks) > 0 {
			stop := model.Stop{Customer: customer, Load: solved.load(o.shipments, customer)}
			routes[o.route] = place(routes[o.route], o.position, stop)
		}
	}
	return solved.outcome(in, routes)
}

// removal is a plan without one customer's deliveries.
type removal struct {
	customer int
	routes   []model.Route
	// before holds, by index into routes, the routes that had a stop at the customer.
	before map[int]model.Route
	// direct holds the routes that had no other stop.
	direct []model.Route
}

// removeCustomer leaves an empty stop where the later ones would otherwise be reached on a closed day.
func removeCustomer(in *model.Instance, plan model.Plan, customer int) removal {
	r := removal{customer: customer, before: map[int]model.Route{}}
	for _, route := range plan.Routes {
		switch position := stopAt(route, customer); {
		case position < 0:
			r.routes = append(r.routes, route)
		case len(route.Stops) == 1:
			r.direct = append(r.direct, route)
		default:
			shorter := withoutStop(route, position)
			if !onTime(in, shorter, in.ArrivalDays(shorter)) {
				shorter = withStop(shorter, position, model.Stop{Customer: customer})
			}
			r.before[len(r.routes)] = route
			r.routes = append(r.routes, shorter)
		}
	}
	return r
}

func stopAt(route model.Route, customer int) int {
	return slices.IndexFunc(route.Stops, func(stop model.Stop) bool { return stop.Customer == customer })
}

// place adds a stop to a route, or fills the empty one that is there.
func place(route model.Route, position int, stop model.Stop) model.Route {
	if stopAt(route, stop.Customer) == position {
		route = withoutStop(route, position)
	}
	return withStop(route, position, stop)
}

// markStart notes which direct options the old plan used.
func (r removal) markStart(options []option) []option {
	for _, route := range r.direct {
		i := slices.IndexFunc(options, func(o option) bool { return o.depot == route.Depot && o.day == route.Day })
		options[i].startTrucks++
		options[i].startLoad = append(options[i].startLoad, route.Stops[0].Load...)
	}
	return options
}

// handDownIDs names new direct trucks after the old ones on the same path.
func (r removal) handDownIDs(trucks []model.Route) {
	for _, old := range r.direct {
		if len(trucks) > 0 && model.SamePath(old, trucks[0]) {
			trucks[0].ID, trucks = old.ID, trucks[1:]
		}
	}
}

// stake is the customer's part of the old plan's cost: its stops, its direct trucks and its stock.
func (r removal) stake(f *formulation) int64 {
	served := slices.Clone(r.direct)
	var stake int64
	for index, route := range r.before {
		served, stake = append(served, route), stake-f.in.RouteCost(r.routes[index])
	}
	moved := make([]model.Series, len(f.in.Commodities))
	for m := range moved {
		moved[m] = make(model.Series, f.in.Days)
	}
	for _, route := range served {
		stake += f.in.RouteCost(route)
		position := stopAt(route, r.customer)
		for _, item := range route.Stops[position].Load {
			moved[item.Commodity][f.in.ArrivalDays(route)[position]] += item.Quantity
		}
	}
	for m := range moved {
		stake += flow.CustomerCost(&f.in.Customers[r.customer].Stocks[m], moved[m])
	}
	return stake
}
