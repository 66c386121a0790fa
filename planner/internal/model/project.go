package model

// Projection is the stock that a plan leads to, indexed [site][commodity].
type Projection struct {
	Depots    [][]Timeline
	Customers [][]Timeline
}

// Timeline follows one commodity at one site. Its series are nil where nothing ever happens.
type Timeline struct {
	// Moved is what the plan's trucks take from a depot or bring to a customer.
	Moved Series
	// Evening is the stock left for the night.
	Evening Series
	// Short is a customer's unmet demand.
	Short        Series
	ExcessCost   int64
	ShortageCost int64
}

// Project plays a plan day by day. It skips routes with unknown indices and stops after the horizon.
func Project(in *Instance, plan Plan) Projection {
	projection := Projection{blankTimelines(in, in.Depots), blankTimelines(in, in.Customers)}
	for _, route := range plan.Routes {
		if unplaceable(in, route) != "" {
			continue
		}
		for i, day := range in.ArrivalDays(route) {
			stop := route.Stops[i]
			for _, item := range stop.Load {
				projection.Depots[route.Depot][item.Commodity].move(route.Day, item.Quantity, in.Days)
				if day < in.Days {
					projection.Customers[stop.Customer][item.Commodity].move(day, item.Quantity, in.Days)
				}
			}
		}
	}
	for d, timelines := range projection.Depots {
		for m := range timelines {
			timelines[m].playDepot(&in.Depots[d].Stocks[m], in.Days)
		}
	}
	for c, timelines := range projection.Customers {
		for m := range timelines {
			timelines[m].playCustomer(&in.Customers[c].Stocks[m], in.Days)
		}
	}
	return projection
}

// AddRoute changes a projection by so many copies of a route, which may be negative, and returns what that
// adds to the cost of stock.
func AddRoute(in *Instance, p Projection, route Route, copies int64) (added int64) {
	change := func(t *Timeline, day int, quantity int64, play func()) {
		added -= t.ExcessCost + t.ShortageCost
		*t = Timeline{Moved: t.Moved}
		t.move(day, copies*quantity, in.Days)
		play()
		added += t.ExcessCost + t.ShortageCost
	}
	for i, day := range in.ArrivalDays(route) {
		stop := route.Stops[i]
		for _, item := range stop.Load {
			m := item.Commodity
			depot, customer := &p.Depots[route.Depot][m], &p.Customers[stop.Customer][m]
			change(depot, route.Day, item.Quantity, func() { depot.playDepot(&in.Depots[route.Depot].Stocks[m], in.Days) })
			if day < in.Days {
				change(customer, day, item.Quantity, func() { customer.playCustomer(&in.Customers[stop.Customer].Stocks[m], in.Days) })
			}
		}
	}
	return added
}

func (t *Timeline) move(day int, quantity int64, days int) {
	if t.Moved == nil {
		t.Moved = make(Series, days)
	}
	t.Moved[day] += quantity
}

func blankTimelines(in *Instance, sites []Site) [][]Timeline {
	timelines := make([][]Timeline, len(sites))
	for i := range timelines {
		timelines[i] = make([]Timeline, len(in.Commodities))
	}
	return timelines
}

func (t *Timeline) idle(stock *Stock) bool {
	return t.Moved == nil && stock.Initial == 0 && stock.Flow.IsZero() && stock.Arrivals.IsZero()
}

// playDepot lets a day's release leave on the same day.
func (t *Timeline) playDepot(stock *Stock, days int) {
	if t.idle(stock) {
		return
	}
	t.Evening = make(Series, days)
	level := stock.Initial
	for day := range days {
		level += stock.Flow.At(day) - t.Moved.At(day)
		t.Evening[day] = level
		t.ExcessCost += stock.ExcessCost * max(0, level-stock.Limit.At(day))
	}
}

// playCustomer meets demand in the morning and takes deliveries in the evening. Unmet demand is lost.
func (t *Timeline) playCustomer(stock *Stock, days int) {
	if t.idle(stock) {
		return
	}
	t.Evening, t.Short = make(Series, days), make(Series, days)
	level := stock.Initial
	for day := range days {
		t.Short[day] = max(0, stock.Flow.At(day)-level)
		level = max(0, level-stock.Flow.At(day)) + t.Moved.At(day) + stock.Arrivals.At(day)
		t.Evening[day] = level
		t.ShortageCost += stock.ShortageCost * t.Short[day]
		t.ExcessCost += stock.ExcessCost * max(0, level-stock.Limit.At(day))
	}
}
