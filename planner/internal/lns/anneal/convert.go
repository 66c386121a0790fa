package anneal

import "github.com/backhaul/backhaul/planner/internal/model"

// Plan returns the state's routes. It is feasible if the state is strict.
func (s *State) Plan() model.Plan {
	var plan model.Plan
	for i := range s.routes {
		if r := &s.routes[i]; r.size > 0 {
			plan.Routes = append(plan.Routes, s.encode(r))
		}
	}
	return plan
}

func (n *Network) encode(r *route) model.Route {
	encoded := model.Route{Day: int(r.day), Depot: int(r.depot), Stops: make([]model.Stop, r.size)}
	if r.anchor != nil {
		encoded.ID = r.anchor.given.ID
	}
	for stop, customer := range r.customers() {
		encoded.Stops[stop].Customer = int(customer) - n.depots
		for i, quantity := range n.stopLoad(&r.truck, stop) {
			if quantity > 0 {
				item := model.Item{Commodity: int(n.demands[int(n.sites[customer].firstDemand)+i].commodity), Quantity: int64(quantity)}
				encoded.Stops[stop].Load = append(encoded.Stops[stop].Load, item)
			}
		}
	}
	return encoded
}

// decode fills a truck from a route that passes model.CheckRoute. It reports false if the depot never
// has something that the route carries.
func (n *Network) decode(given model.Route, t *truck) (supplied bool) {
	t.path = path{day: int16(given.Day), depot: vertex(given.Depot), size: int16(len(given.Stops))}
	t.free = int32(n.instance.TruckLength - n.instance.RouteLength(given))
	clear(t.load)
	supplied = true
	for stop, delivery := range given.Stops {
		t.stops[stop] = vertex(n.depots + delivery.Customer)
		customer := &n.sites[t.stops[stop]]
		for _, item := range delivery.Load {
			for i, need := range n.demands[customer.firstDemand:customer.endDemand] {
				if int(need.commodity) == item.Commodity && item.Quantity > 0 {
					n.stopLoad(t, stop)[i] += int32(item.Quantity)
					supplied = supplied && n.sites[t.depot].supplyOf[item.Commodity] >= 0
				}
			}
		}
	}
	n.schedule(&t.trip)
	return supplied
}
