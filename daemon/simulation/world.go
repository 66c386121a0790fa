package simulation

import (
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// world keeps the true stock. It shares no bookkeeping with the daemon or the planner, so that each
// checks the other.
type world struct {
	in      *planner.Instance
	options Options
	// sites, codes and stock are by vertex: depots, then customers.
	sites []planner.Site
	codes []string
	stock [][]int64
	road  []delivery
	// inCirculation is, by commodity, all that there ever was less all that has been used.
	inCirculation []int64
}

type delivery struct {
	route string
	// due is the day on which the plan expects the truck, and day that on which it comes.
	due, day, vertex int
	load             []planner.Item
}

func newWorld(in *planner.Instance, codes []string, options Options) *world {
	w := &world{in: in, options: options, sites: slices.Concat(in.Depots, in.Customers), codes: codes, inCirculation: make([]int64, len(in.Commodities))}
	for _, site := range w.sites {
		levels := make([]int64, len(site.Stocks))
		for m, stock := range site.Stocks {
			levels[m] = stock.Initial
			w.inCirculation[m] += stock.Initial
		}
		w.stock = append(w.stock, levels)
	}
	return w
}

func (w *world) isDepot(vertex int) bool { return vertex < len(w.in.Depots) }

func (w *world) eachStock(visit func(vertex, m int, stock *planner.Stock)) {
	for vertex := range w.sites {
		for m := range w.sites[vertex].Stocks {
			visit(vertex, m, &w.sites[vertex].Stocks[m])
		}
	}
}

// play carries out one day, and returns what the ERP reports of its trucks.
func (w *world) play(day int, planned *planner.Instance, plan planner.Plan, outcome *Day) (reports []events.Payload) {
	w.eachStock(func(vertex, m int, stock *planner.Stock) {
		change := stock.Flow.At(day % w.in.Days)
		if !w.isDepot(vertex) {
			short := max(0, change-w.stock[vertex][m])
			outcome.Demanded, outcome.Short = outcome.Demanded+change, outcome.Short+short
			outcome.Costs.Shortage += short * stock.ShortageCost
			change = short - change
		}
		w.stock[vertex][m] += change
		w.inCirculation[m] += change
	})
	for _, route := range plan.Routes {
		if route.Day == 0 {
			reports = append(reports, w.dispatch(day, route.Clone(), planned.Schedule(route), outcome))
		}
	}
	reports = append(reports, w.unload(day)...)
	w.eachStock(func(vertex, m int, stock *planner.Stock) {
		excess := stock.ExcessCost * max(0, w.stock[vertex][m]-stock.Limit.At(day%w.in.Days))
		outcome.Costs.Holding += stock.HoldingCost * w.stock[vertex][m]
		if w.isDepot(vertex) {
			outcome.Costs.DepotExcess += excess
		} else {
			outcome.Costs.CustomerExcess += excess
		}
	})
	return reports
}

// dispatch loads what the depot really has. A truck with nothing to carry stays.
func (w *world) dispatch(day int, route planner.Route, schedule planner.Schedule, outcome *Day) events.Payload {
	report := events.Dispatched{Route: route.ID}
	for _, stop := range route.Stops {
		loaded := events.Stop{Site: w.codes[w.in.Vertex(stop.Customer)], Load: []events.Item{}}
		for i, item := range stop.Load {
			taken := min(item.Quantity, w.stock[route.Depot][item.Commodity])
			w.stock[route.Depot][item.Commodity] -= taken
			stop.Load[i].Quantity = taken
			loaded.Load = append(loaded.Load, events.Item{Commodity: w.in.Commodities[item.Commodity].Code, Quantity: taken})
		}
		report.Stops = append(report.Stops, loaded)
	}
	if w.in.RouteLength(route) == 0 {
		return events.Cancelled{Route: route.ID, Reason: "nothing to load"}
	}
	delay := 0
	for i, nights := range schedule.Arrivals {
		vertex := w.in.Vertex(route.Stops[i].Customer)
		if w.draw(vertex, 0, day+nights, lateDraw).IntN(100) < w.options.LatePercent {
			delay++
		}
		w.road = append(w.road, delivery{route.ID, day + nights, day + nights + delay, vertex, route.Stops[i].Load})
	}
	outcome.Trucks++
	outcome.Filled += w.in.RouteFill(route)
	vehicle := w.in.VehicleOf(route)
	outcome.Costs = outcome.Costs.Plus(vehicle.Cost(len(route.Stops), w.in.RouteKm(route), schedule.NightsStood))
	return report
}

func (w *world) unload(day int) (reports []events.Payload) {
	w.road = slices.DeleteFunc(w.road, func(arriving delivery) bool {
		if arriving.day > day {
			return false
		}
		for _, item := range arriving.load {
			w.stock[arriving.vertex][item.Commodity] += item.Quantity
		}
		reports = append(reports, events.Delivered{Route: arriving.route, Site: w.codes[arriving.vertex], Date: firstDate + events.Date(day)})
		return true
	})
	return reports
}

// onRoad returns what is on its way, by vertex and commodity.
func (w *world) onRoad() map[[2]int]int64 {
	coming := map[[2]int]int64{}
	for _, arriving := range w.road {
		for _, item := range arriving.load {
			coming[[2]int{arriving.vertex, item.Commodity}] += item.Quantity
		}
	}
	return coming
}

func (w *world) conserved() error {
	found, coming := make([]int64, len(w.inCirculation)), w.onRoad()
	w.eachStock(func(vertex, m int, _ *planner.Stock) { found[m] += w.stock[vertex][m] + coming[[2]int{vertex, m}] })
	if !slices.Equal(found, w.inCirculation) {
		return fmt.Errorf("stock is not conserved: sites and trucks hold %v of %v", found, w.inCirculation)
	}
	return nil
}

// checkInstance checks the opening stock and the trucks in transit of the daemon's instance. It passes
// over the sites that wait for an overdue truck, of which the daemon cannot know.
func (w *world) checkInstance(today int, believed *planner.Instance) (err error) {
	sites, coming, waiting := slices.Concat(believed.Depots, believed.Customers), w.onRoad(), map[int]bool{}
	for _, arriving := range w.road {
		waiting[arriving.vertex] = waiting[arriving.vertex] || arriving.due < today
	}
	w.eachStock(func(vertex, m int, _ *planner.Stock) {
		held, arriving, belief := w.stock[vertex][m], coming[[2]int{vertex, m}], sites[vertex].Stocks[m]
		if !waiting[vertex] && (belief.Initial != held || belief.Arrivals.Sum() != arriving) {
			err = fmt.Errorf("site %s, commodity %s: the daemon counts %d and %d in transit, the world %d and %d",
				w.codes[vertex], w.in.Commodities[m].Code, belief.Initial, belief.Arrivals.Sum(), held, arriving)
		}
	})
	return err
}

func (w *world) deviation(planned planner.Projection) (units int64) {
	timelines := slices.Concat(planned.Depots, planned.Customers)
	w.eachStock(func(vertex, m int, _ *planner.Stock) {
		difference := timelines[vertex][m].Evening.At(0) - w.stock[vertex][m]
		units += max(difference, -difference)
	})
	return units
}
