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
	HoldingCost  int64
	// Overflow adds up the units above the capacity over all nights.
	Overflow int64
	// TargetCost is the price of missing the stock's targets.
	TargetCost float64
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
	for vertex := range len(in.Depots) + len(in.Customers) {
		for m := range in.Commodities {
			projection.at(vertex)[m].play(in, vertex, m)
		}
	}
	return projection
}

func (p Projection) at(vertex int) []Timeline {
	if vertex < len(p.Depots) {
		return p.Depots[vertex]
	}
	return p.Customers[vertex-len(p.Depots)]
}

func (t *Timeline) cost() int64 { return t.ExcessCost + t.ShortageCost + t.HoldingCost }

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

func (t *Timeline) play(in *Instance, vertex, commodity int) {
	stock := &in.SiteAt(vertex).Stocks[commodity]
	if t.Moved == nil && stock.Initial == 0 && stock.Flow.IsZero() && stock.Arrivals.IsZero() && stock.Targets == nil {
		return
	}
	if vertex < len(in.Depots) {
		t.playDepot(stock, in.Days)
	} else {
		t.playCustomer(stock, in.Days)
	}
	t.priceNights(stock)
}

// playDepot lets a day's release leave on the same day.
func (t *Timeline) playDepot(stock *Stock, days int) {
	t.Evening = make(Series, days)
	level := stock.Initial
	for day := range days {
		level += stock.Flow.At(day) - t.Moved.At(day)
		t.Evening[day] = level
	}
}

// playCustomer meets demand in the morning and takes deliveries in the evening. Unmet demand is lost.
func (t *Timeline) playCustomer(stock *Stock, days int) {
	both := make(Series, 2*days)
	t.Evening, t.Short = both[:days:days], both[days:]
	level := stock.Initial
	for day := range days {
		t.Short[day] = max(0, stock.Flow.At(day)-level)
		level = max(0, level-stock.Flow.At(day)) + t.Moved.At(day) + stock.Arrivals.At(day)
		t.Evening[day] = level
		t.ShortageCost += stock.ShortageCost * t.Short[day]
	}
}
