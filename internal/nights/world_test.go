package nights

import (
	"cmp"
	"slices"

	"github.com/backhaul/backhaul/events"
)

// world keeps the true stock, with no code of the daemon's, and says what an ERP would send.
type world struct {
	dice
	network
	transport
	today          events.Date
	assumeDeparted bool
	// quiet worlds have rare orders, so that their plans often hold a single truck.
	quiet bool
	// cancelEvery is the mean number of nights from one cancellation of all orders to the next.
	cancelEvery int
	stock       map[stockKey]int64
	// flows are the releases and demands by day. What was last forecast is what happens.
	flows map[stockKey]map[events.Date]int64
	road  []delivery
	// gone holds the routes that have left or were cancelled.
	gone map[string]bool
	// mail holds the events that are sent on each morning to come.
	mail map[events.Date][]events.Payload
	// knownFrom is the first morning on which the daemon can know all that has happened.
	knownFrom events.Date
}

type delivery struct {
	route    string
	stop     events.Stop
	reported bool
}

func newWorld(d dice, today events.Date, assumeDeparted bool) *world {
	w := &world{
		dice: d, today: today, assumeDeparted: assumeDeparted, quiet: d.oneIn(2), cancelEvery: 12, stock: map[stockKey]int64{},
		flows: map[stockKey]map[events.Date]int64{}, gone: map[string]bool{}, mail: map[events.Date][]events.Payload{},
	}
	w.transport = transport{d.oneIn(2), map[[2]string]events.Optional[int64]{}, map[string]events.Dock{}, map[string]bool{}, nil}
	w.post(0, d.tariff())
	for range usually(d, []int{1, 1, 2}, 0) {
		w.post(0, w.addCommodity(d)...)
	}
	for _, kind := range slices.Concat(slices.Repeat([]string{events.Depot}, usually(d, []int{1, 1, 2}, 0)), slices.Repeat([]string{events.Customer}, usually(d, []int{1, 1, 2, 3, 4}, 0))) {
		w.post(0, w.addSite(d, kind)...)
	}
	for i := 0; w.typed && i < 10; i++ {
		w.changeTransport()
	}
	return w
}

func (w *world) post(delay events.Date, stated ...events.Payload) {
	w.mail[w.today+delay] = append(w.mail[w.today+delay], stated...)
}

// report tells of something that happens during the day, usually by the next morning.
func (w *world) report(data events.Payload) {
	delay := pick[events.Date](w.dice, 1, 1, 1, 1, 1, 1, 1, 1, 2, 4)
	w.post(delay, data)
	w.knownFrom = max(w.knownFrom, w.today+delay)
}

// morning returns all that is sent before today's run.
func (w *world) morning() []events.Payload {
	w.changeMasterData()
	cancelAll := w.oneIn(w.cancelEvery)
	for _, key := range w.stocks {
		isNew := w.flows[key] == nil
		if isNew || w.oneIn(15) {
			w.stock[key] = usually(w.dice, []int64{w.stock[key], 0, 5}, 200)
			if w.site(key.site).Kind == events.Depot {
				w.stock[key] = usually(w.dice, []int64{20, 200}, 0)
			}
			w.post(0, events.Inventory{Site: key.site, Commodity: key.commodity, Date: w.today, Quantity: w.stock[key]})
		}
		if isNew || cancelAll || w.oneIn(3) {
			w.forecast(key, cancelAll || w.oneIn(8))
		}
	}
	return w.mail[w.today]
}

func (w *world) changeMasterData() {
	if w.typed && w.oneIn(3) {
		w.changeTransport()
	}
	switch w.IntN(40) {
	case 0:
		w.post(0, w.tariff())
	case 1, 2:
		w.post(0, w.calendar(pick(w.dice, append(w.sites, events.Site{})...).Code, w.today))
		w.reportAllTrucks()
	case 3, 4:
		if len(w.stocks) > 0 {
			w.post(0, w.usage(pick(w.dice, w.stocks...)))
		}
	case 5:
		if len(w.sites) > 2 {
			site := w.site(pick(w.dice, w.sites...).Code)
			site.Closes = cmp.Or(site.Closes, w.today+events.Date(w.IntN(4)))
			w.post(0, *site)
		}
	}
	if w.oneIn(40) || !w.plannable(w.today) && w.oneIn(2) {
		w.post(0, w.addSite(w.dice, pick(w.dice, events.Depot, events.Customer))...)
	}
	if len(w.commodities) == 0 && w.oneIn(3) {
		w.post(0, w.addCommodity(w.dice)...)
	}
}

func (w *world) forecast(key stockKey, zeros bool) {
	forecast := events.Forecast{Site: key.site, Commodity: key.commodity, Start: w.today, Quantities: make([]int64, 10)}
	if w.flows[key] == nil {
		w.flows[key] = map[events.Date]int64{}
	}
	isDepot := w.site(key.site).Kind == events.Depot
	for day := range forecast.Quantities {
		if !zeros && (isDepot || !w.quiet || w.oneIn(4)) {
			forecast.Quantities[day] = pick[int64](w.dice, 0, 0, 2, 7, 15)
		}
		w.flows[key][w.today+events.Date(day)] = forecast.Quantities[day]
	}
	if isDepot {
		w.post(0, events.Release(forecast))
	} else {
		w.post(0, events.Demand(forecast))
	}
}

// day carries out today's part of a plan's routes, and moves on to the next morning.
func (w *world) day(routes []events.Route) {
	w.published = routes
	for _, key := range w.stocks {
		if flow := w.flows[key][w.today]; w.site(key.site).Kind == events.Depot {
			w.stock[key] += flow
		} else {
			w.stock[key] = max(0, w.stock[key]-flow)
		}
	}
	for _, route := range routes {
		switch {
		case w.gone[route.ID] || route.Date < w.today:
		case w.oneIn(15):
			w.gone[route.ID] = true
			w.post(1, events.Cancelled{Route: route.ID})
		case route.Date == w.today:
			w.dispatch(route)
		case w.oneIn(8):
			w.post(1, events.Pinned{Route: route.ID, Unpin: route.Pinned})
		}
	}
	w.unload()
	w.today++
}

// dispatch loads what the depot really has. Some trucks that run as planned are never reported.
func (w *world) dispatch(route events.Route) {
	w.gone[route.ID] = true
	report, delay := events.Dispatched{Route: route.ID, Date: w.today}, pick[events.Date](w.dice, 0, 0, 0, 0, 0, 0, 1, 3)
	reported := delay > 0 || !w.assumeDeparted || w.rescheduled[route.ID] || !w.oneIn(3)
	for _, stop := range route.Stops {
		loaded := events.Stop{Site: stop.Site, Date: stop.Date, Load: []events.Item{}}
		for _, item := range stop.Load {
			key := stockKey{route.Depot, item.Commodity}
			taken := min(item.Quantity, w.stock[key])
			w.stock[key] -= taken
			reported = reported || taken < item.Quantity
			loaded.Load = append(loaded.Load, events.Item{Commodity: item.Commodity, Quantity: taken})
		}
		report.Stops = append(report.Stops, loaded)
	}
	for _, stop := range report.Stops {
		stop.Date += delay
		w.road = append(w.road, delivery{route.ID, stop, reported})
		if delay > 0 {
			w.knownFrom = max(w.knownFrom, stop.Date+1)
		}
	}
	if reported {
		w.report(report)
	}
}

func (w *world) unload() {
	w.road = slices.DeleteFunc(w.road, func(arriving delivery) bool {
		if arriving.stop.Date > w.today {
			return false
		}
		report := events.Delivered{Route: arriving.route, Site: arriving.stop.Site, Date: w.today}
		received := arriving.stop.Load
		if arriving.reported && w.oneIn(10) {
			received, report.Load = nil, []events.Item{}
		}
		for _, item := range received {
			w.stock[stockKey{arriving.stop.Site, item.Commodity}] += item.Quantity
		}
		if arriving.reported {
			w.report(report)
		}
		return true
	})
}

// onRoad returns what arrives within so many days.
func (w *world) onRoad(key stockKey, days int) (quantity int64) {
	for _, arriving := range w.road {
		for _, item := range arriving.stop.Load {
			if (stockKey{arriving.stop.Site, item.Commodity}) == key && int(arriving.stop.Date-w.today) < days {
				quantity += item.Quantity
			}
		}
	}
	return quantity
}

// mistake returns an event that is untrue or mistyped.
func (w *world) mistake(key stockKey) events.Payload {
	return pick[events.Payload](w.dice,
		events.Demand{Site: key.site, Commodity: key.commodity, Start: w.today - 1, Quantities: []int64{50, 50, 50, 50}},
		events.Demand{Site: "mistyped", Commodity: key.commodity, Start: w.today, Quantities: []int64{1}},
		events.Inventory{Site: key.site, Commodity: key.commodity, Date: w.today + pick[events.Date](w.dice, -3, 0, 2), Quantity: 999},
		events.Commodity{Code: key.commodity, Length: events.MaxQuantity},
		w.tariff(), w.usage(key))
}
