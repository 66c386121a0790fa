package warm

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// mender fits routes into an instance one by one.
type mender struct {
	in *model.Instance
	// stock and trucks are what the routes so far lead to.
	stock  model.Projection
	trucks map[model.TruckQuota]int64
	// reason is the first for which the current route was cut.
	reason string
}

// mend cuts a route down to what is allowed, counts it in, and returns the first reason for a cut.
func (m *mender) mend(route *model.Route) string {
	m.reason = ""
	if broken := model.CheckRoute(m.in, *route); len(broken) > 0 && broken[0].Rule == model.RuleUnknownIndex {
		route.Stops = nil
		return broken[0].Detail
	}
	m.reason = m.fault(*route)
	if m.reason != "" {
		m.changeType(route)
		m.keepReachableStops(route)
	}
	m.trimLoad(route)
	if m.reason != "" && !route.PathPinned {
		m.dropEmptyStops(route)
	}
	if len(route.Stops) > 0 {
		model.NewEdit(m.in, m.stock).AddRoute(*route, 1)
		for q := range model.QuotasOf(m.in, *route) {
			m.trucks[q]++
		}
	}
	return m.reason
}

// fault names a rule that a route breaks on its own or as one truck too many. A pinned route may exceed
// the limits on trucks.
func (m *mender) fault(route model.Route) string {
	if broken := model.CheckRoute(m.in, route); len(broken) > 0 {
		return broken[0].Detail
	}
	for q := range model.QuotasOf(m.in, route) {
		if !route.Pinned && m.trucks[q] >= q.Quota(m.in).At(q.Day) {
			return q.Exceeded(m.in, m.trucks[q]+1).Detail
		}
	}
	return ""
}

// changeType gives a route that its own type cannot drive, even empty, the cheapest type that can drive it as it is.
func (m *mender) changeType(route *model.Route) {
	empty := route.Clone()
	for i := range empty.Stops {
		empty.Stops[i].Load = nil
	}
	if m.fault(empty) == "" {
		return
	}
	other, found := *route, false
	for other.Vehicle = range m.in.Vehicles {
		if m.fault(other) == "" && (!found || m.in.RouteCost(other) < m.in.RouteCost(*route)) {
			route.Vehicle, found = other.Vehicle, true
		}
	}
}

func (m *mender) keepReachableStops(route *model.Route) {
	stops := route.Stops
	route.Stops = nil
	for _, stop := range stops {
		stop.Load = nil
		if !m.in.VehicleOf(*route).WaitsByChoice {
			stop.Wait = 0
		}
		route.Stops = append(route.Stops, stop)
		if m.fault(*route) != "" {
			route.Stops = route.Stops[:len(route.Stops)-1]
		}
	}
	for i := range route.Stops {
		first := slices.IndexFunc(stops, func(stop model.Stop) bool { return stop.Customer == route.Stops[i].Customer })
		route.Stops[i].Load = stops[first].Load
	}
}

// trimLoad loads the route again item by item, with as much as the truck, the depot and the customer allow.
func (m *mender) trimLoad(route *model.Route) {
	in, given, taken := m.in, route.Clone().Stops, map[int]int64{}
	for i := range route.Stops {
		route.Stops[i].Load = nil
	}
	for i, day := range in.ArrivalDays(*route) {
		stop := &route.Stops[i]
		for _, item := range model.TidyLoad(given[i].Load) {
			if !in.Customers[stop.Customer].Stocks[item.Commodity].Used {
				continue
			}
			code := in.Commodities[item.Commodity].Code
			item.Quantity = max(0, min(item.Quantity, in.Room(*route, item.Commodity)))
			if lacking := item.Quantity + taken[item.Commodity] - m.available(route, item.Commodity); lacking > 0 {
				item.Quantity -= lacking
				m.reason = cmp.Or(m.reason, fmt.Sprintf("depot %s lacks %d of commodity %s", in.Depots[route.Depot].Code, lacking, code))
			}
			if over := item.Quantity - m.room(stop.Customer, item.Commodity, day); over > 0 && !route.Pinned {
				item.Quantity -= over
				m.reason = cmp.Or(m.reason, fmt.Sprintf("customer %s has no room for %d of commodity %s", in.Customers[stop.Customer].Code, over, code))
			}
			if item.Quantity > 0 {
				stop.Load, taken[item.Commodity] = append(stop.Load, item), taken[item.Commodity]+item.Quantity
			}
		}
	}
}

// available returns what a route can take from its depot without leaving a later day short.
func (m *mender) available(route *model.Route, commodity int) int64 {
	evening := m.stock.Depots[route.Depot][commodity].Evening
	if evening == nil {
		return 0
	}
	return slices.Min(evening[route.Day:])
}

// room returns what can be delivered on a day without raising a customer's stock above its capacity.
func (m *mender) room(customer, commodity, day int) int64 {
	capacity, timeline := m.in.Customers[customer].Stocks[commodity].Capacity, &m.stock.Customers[customer][commodity]
	room, used := int64(model.MaxQuantity), int64(0)
	for night := day; night < len(capacity); night++ {
		if night > day {
			used += timeline.Short.At(night)
		}
		room = min(room, used+max(0, capacity.At(night)-timeline.Evening.At(night)))
	}
	return room
}

// dropEmptyStops keeps an empty stop only if skipping it would break a rule, such as by coming to a closed site.
func (m *mender) dropEmptyStops(route *model.Route) {
	shorter := route.Clone()
	shorter.Stops = slices.DeleteFunc(shorter.Stops, func(stop model.Stop) bool { return len(stop.Load) == 0 })
	if len(shorter.Stops) == 0 || m.fault(shorter) == "" && m.hasRoom(shorter) {
		*route = shorter
	}
}

func (m *mender) hasRoom(route model.Route) bool {
	for i, day := range m.in.ArrivalDays(route) {
		for _, item := range route.Stops[i].Load {
			if !route.Pinned && item.Quantity > m.room(route.Stops[i].Customer, item.Commodity, day) {
				return false
			}
		}
	}
	return true
}
