package model

// RouteKm returns the distance that a route's truck drives, with its return if it makes one.
func (in *Instance) RouteKm(route Route) int64 {
	at, km := route.Depot, int64(0)
	for _, stop := range route.Stops {
		next := in.Vertex(stop.Customer)
		km += int64(in.Km[at][next])
		at = next
	}
	if len(route.Stops) > 0 && in.VehicleOf(route).Returns {
		km += int64(in.Km[at][route.Depot])
	}
	return km
}

// RouteCost returns the price of a route's truck, stops, kilometres, waiting and CO2.
func (in *Instance) RouteCost(route Route) int64 { return in.RouteCosts(route).Total() }

// RouteCosts is RouteCost by component.
func (in *Instance) RouteCosts(route Route) Cost {
	v, nights := in.VehicleOf(route), 0
	if v.WaitCost > 0 {
		nights = in.Schedule(route).NightsStood
	}
	return v.Cost(len(route.Stops), in.RouteKm(route), nights)
}

// RouteCO2 returns the grams of CO2 that a route emits.
func (in *Instance) RouteCO2(route Route) int64 {
	v := in.VehicleOf(route)
	return v.CO2(in.RouteKm(route))
}

// RouteLength returns how much of the truck's length a route's load takes.
func (in *Instance) RouteLength(route Route) int64 {
	v := in.VehicleOf(route)
	return sumLoad(route, func(commodity int) int64 { return in.UnitLength(&v, commodity) })
}

// RouteWeight returns the weight of a route's load.
func (in *Instance) RouteWeight(route Route) int64 {
	return sumLoad(route, func(commodity int) int64 { return in.Commodities[commodity].Weight })
}

// RouteFill returns the share of its truck that a route's load takes, by length or by weight, whichever is more.
func (in *Instance) RouteFill(route Route) float64 {
	v := in.VehicleOf(route)
	fill := float64(in.RouteLength(route)) / float64(v.Length)
	if v.Payload > 0 {
		fill = max(fill, float64(in.RouteWeight(route))/float64(v.Payload))
	}
	return fill
}

func sumLoad(route Route, perUnit func(commodity int) int64) (sum int64) {
	for _, stop := range route.Stops {
		for _, item := range stop.Load {
			sum += item.Quantity * perUnit(item.Commodity)
		}
	}
	return sum
}
