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
	move := func(timeline *Timeline, day int, quantity int64) {
		if timeline.Moved == nil {
			timeline.Moved = make(Series, in.Days)
		}
		timeline.Moved[day] += quantity
	}
	for _, route := range plan.Routes {
		if unplaceable(in, route) != "" {
			continue
		}
		for i, day := range in.ArrivalDays(route) {
			stop := route.Stops[i]
			for _, item := range stop.Load {
				move(&projection.Depots[route.Depot][item.Commodity], route.Day, item.Quantity)
				if day < in.Days {
					move(&projection.Customers[stop.Customer][item.Commodity], day, item.Quantity)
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
