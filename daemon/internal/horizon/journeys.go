package horizon

import (
	"maps"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

func dueYesterday(journeys []state.Journey, today events.Date) map[state.Key]int64 {
	due := map[state.Key]int64{}
	for _, journey := range journeys {
		for _, call := range journey.Calls {
			if call.DaysOverdue != 1 || call.Date == today {
				continue
			}
			for _, item := range call.Loaded {
				due[state.Key{Site: call.Site, Commodity: item.Commodity}] += item.Quantity
			}
		}
	}
	return due
}

// expectLateTruck gives a truck one day more when this morning's count has replaced its delivery, since
// most late trucks are a day late. The demand that it comes too late for is taken off its load, so that
// the load lasts as long as planned and the next truck is not put off.
func (c *cutter) expectLateTruck(key state.Key, known *state.Stock, stock *planner.Stock) {
	load := c.dueYesterday[key] - max(0, stock.Flow.At(0)-stock.Initial)
	if count := known.LastCount(c.Date); load <= 0 || count == nil || count.Start != c.Date {
		return
	}
	if stock.Arrivals == nil {
		stock.Arrivals = make(planner.Series, c.Instance.Days)
	}
	stock.Arrivals[0] += load
}

func (c *cutter) reviewJourneys(journeys []state.Journey) {
	seen := c.state.Latest().Seen
	for _, journey := range journeys {
		if c.inTransit(journey) {
			c.InTransit++
		}
		for _, call := range journey.Calls {
			about := events.Warning{Route: journey.Route, Site: call.Site}
			if call.DaysOverdue > 0 {
				c.warnOfOverdue(about, call)
			}
			c.reviewDestination(about, call, journey)
			if call.Report.Position > seen {
				c.reviewDelivery(about, call)
			}
		}
	}
}

func (c *cutter) awaited(call state.Call) bool {
	return call.DaysOverdue > 0 && call.DaysOverdue <= c.rules.OverdueDays
}

func (c *cutter) warnOfOverdue(about events.Warning, call state.Call) {
	if c.rules.Version < 2 {
		c.warn(WarnOverdue, about, "was due on %s; it is expected today and not sent again", call.Due)
		return
	}
	kind, effect := WarnOverdue, "it is taken to have come on time, until a count or a report says otherwise"
	if !c.awaited(call) {
		kind = WarnLongOverdue
	}
	if slices.ContainsFunc(call.Loaded, func(item events.Item) bool {
		stock := c.state.Stocks[call.Site][item.Commodity]
		return stock != nil && len(stock.Counts.Touching(call.Due+1, c.Date+1)) > 0
	}) {
		effect = "the stock has been counted since, so the plan no longer relies on it"
		if call.DaysOverdue == 1 {
			effect = "the stock has been counted since, and it is expected today for the last time"
		}
	}
	c.warn(kind, about, "was due on %s and is %s overdue; %s", call.Due, counted(call.DaysOverdue, "day"), effect)
}

// reviewDestination warns of a load on the road that its site will not take.
func (c *cutter) reviewDestination(about events.Warning, call state.Call, journey state.Journey) {
	if c.rules.Version < 2 || call.Report.Known() || len(call.Loaded) == 0 || call.Date < c.Date && !c.awaited(call) {
		return
	}
	arrival := max(call.Date, c.Date)
	switch site := c.state.Sites[call.Site]; {
	case !site.Known():
		c.warn(WarnClosedDestination, about, "is on its way to a site that is not defined, so its load is lost to the plan")
	case !exists(site.Value, arrival):
		c.warn(WarnClosedDestination, about, "is due on %s, when the site is not in the network, so its load is lost to the plan", call.Due)
	case call.DaysOverdue == 0 && c.closedOn(site.Value, arrival):
		c.warn(WarnClosedDestination, about, "is due on %s, when the site is closed; the plan takes it to unload all the same", call.Due)
	case call.DaysOverdue == 0:
		c.reviewWait(about, site.Value, call, journey)
	}
}

// reviewWait warns of a truck that must wait at a closed site for longer than was published.
func (c *cutter) reviewWait(about events.Warning, site events.Site, call state.Call, journey state.Journey) {
	route := c.state.Trucks[journey.Route].Route
	for _, stop := range route.Stops {
		undisturbed := stop.Date + max(0, journey.Date-route.Date)
		if c.rules.WaitsForClosed && stop.Site == call.Site && undisturbed < call.Due && c.closedOn(site, undisturbed) {
			c.warn(WarnClosedDestination, about, "is due on %s, when the site is closed; the plan takes it to wait and unload on %s", undisturbed, call.Due)
		}
	}
}

func (c *cutter) reviewDelivery(about events.Warning, call state.Call) {
	loaded, received := map[string]int64{}, map[string]int64{}
	for _, item := range call.Received {
		received[item.Commodity] += item.Quantity
		loaded[item.Commodity] = 0
	}
	for _, item := range call.Loaded {
		loaded[item.Commodity] += item.Quantity
	}
	for _, commodity := range slices.Sorted(maps.Keys(loaded)) {
		about.Commodity = commodity
		if loaded[commodity] != received[commodity] {
			c.warn(WarnDeliveryDiffers, about, "received %d, loaded %d", received[commodity], loaded[commodity])
		}
	}
}
