package model

import (
	"cmp"
	"slices"
)

// Plan is a set of trucks.
type Plan struct {
	Routes []Route `json:"routes"`
}

// Route is one truck. It ends at its last stop, unless its vehicle returns.
type Route struct {
	// ID is the caller's name for the route. A solved plan keeps the IDs of the routes that it
	// inherits from the start plan; its new routes have none.
	ID string `json:"id,omitempty"`
	// Pinned keeps a route of the start plan as it is, as far as the stock allows.
	Pinned bool   `json:"pinned,omitempty"`
	Day    int    `json:"day"`
	Depot  int    `json:"depot"`
	Stops  []Stop `json:"stops"`
	// Vehicle indexes Instance.VehicleTypes.
	Vehicle int `json:"vehicle,omitempty"`
	// PathPinned keeps the path of a route of the start plan, as far as it can be driven, and leaves its load free.
	PathPinned bool `json:"path_pinned,omitempty"`
}

// Stop is one delivery.
type Stop struct {
	Customer int `json:"customer"`
	// Load is in order of commodity and has no zero quantities in a solved plan.
	Load []Item `json:"load"`
	// Wait is the number of nights that the truck waits by choice before it delivers.
	Wait int `json:"wait,omitempty"`
}

// Item is a quantity of one commodity.
type Item struct {
	Commodity int   `json:"commodity"`
	Quantity  int64 `json:"quantity"`
}

// Clone returns a copy that shares no memory with the plan.
func (p Plan) Clone() Plan {
	routes := make([]Route, len(p.Routes))
	for i, route := range p.Routes {
		routes[i] = route.Clone()
	}
	return Plan{Routes: routes}
}

// Clone returns a copy that shares no memory with the route.
func (r Route) Clone() Route {
	r.Stops = slices.Clone(r.Stops)
	for i := range r.Stops {
		r.Stops[i].Load = slices.Clone(r.Stops[i].Load)
	}
	return r
}

// SamePath reports whether two routes leave the same depot on the same day, in the same type of
// vehicle, for the same stops and waits.
func SamePath(a, b Route) bool {
	return a.Day == b.Day && a.Depot == b.Depot && a.Vehicle == b.Vehicle &&
		slices.EqualFunc(a.Stops, b.Stops, func(x, y Stop) bool { return x.Customer == y.Customer && x.Wait == y.Wait })
}

// CompareRoutes orders routes by day, depot, vehicle, stops and load. IDs and pins do not count.
func CompareRoutes(a, b Route) int {
	if order := cmp.Or(cmp.Compare(a.Day, b.Day), cmp.Compare(a.Depot, b.Depot), cmp.Compare(a.Vehicle, b.Vehicle)); order != 0 {
		return order
	}
	return slices.CompareFunc(a.Stops, b.Stops, func(x, y Stop) int {
		return cmp.Or(cmp.Compare(x.Customer, y.Customer), cmp.Compare(x.Wait, y.Wait), slices.CompareFunc(x.Load, y.Load, compareItems))
	})
}

func compareItems(a, b Item) int {
	return cmp.Or(cmp.Compare(a.Commodity, b.Commodity), cmp.Compare(a.Quantity, b.Quantity))
}

// TidyLoad returns the load in order of commodity, with one item each and no zero quantities.
func TidyLoad(load []Item) []Item {
	sorted := slices.SortedFunc(slices.Values(load), compareItems)
	tidy := sorted[:0]
	for _, item := range sorted {
		if last := len(tidy) - 1; last >= 0 && tidy[last].Commodity == item.Commodity {
			tidy[last].Quantity += item.Quantity
		} else if item.Quantity != 0 {
			tidy = append(tidy, item)
		}
	}
	return tidy
}
