package horizon

import (
	"github.com/backhaul/backhaul/daemon/internal/forecast"
	"github.com/backhaul/backhaul/daemon/internal/risk"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
)

const (
	// daysAfter is how far past the horizon demand gives value to the stock that is left.
	daysAfter = 90
	// rateDays is the period whose mean demand stands in where there is no forecast.
	rateDays = 21
)

// addTargets gives the search what it needs to lower the expected cost.
func (c *cutter) addTargets(journeys []state.Journey) {
	in := c.Instance
	c.Uncertainty.Outlooks = map[int]*forecast.Outlook{}
	for vertex := range len(in.Depots) + len(in.Customers) {
		for m, commodity := range in.Commodities {
			if outlook := c.outlooks[state.Key{Site: in.SiteAt(vertex).Code, Commodity: commodity.Code}]; outlook != nil {
				c.Uncertainty.Outlooks[vertex*len(in.Commodities)+m] = outlook
			}
		}
	}
	if c.rules.LearnErrors {
		c.Uncertainty.Late = c.lateShare(journeys)
	}
	if c.rules.ExpectedCost {
		c.Uncertainty.AddTargets(in, c.daysAfter)
	}
	c.Uncertainty.AddSafetyStock(in, float64(c.rules.SafetyPercent)/100)
}

// lateShare counts some deliveries on time beforehand, so that one late truck is not taken for the rule.
func (c *cutter) lateShare(journeys []state.Journey) float64 {
	late, all := 0.0, 10.0
	for _, journey := range journeys {
		for _, call := range journey.Calls {
			// Some senders report only the exceptions, so a delivery that needs no report was on time.
			open := !call.Report.Known() && (call.DaysOverdue > 0 || call.Date == c.Date)
			if open || call.Date < c.Date-forecast.PastDays || call.Date > c.Date {
				continue
			}
			all++
			if call.Date > call.Due {
				late++
			}
		}
	}
	return late / all
}

// daysAfter returns a customer's demand and limit after the horizon.
func (c *cutter) daysAfter(customer, commodity int) (days []risk.Day) {
	site := c.state.Sites[c.Instance.Customers[customer].Code].Value
	known := c.state.Stocks[site.Code][c.Instance.Commodities[commodity].Code]
	demand := known.Demand.Quantities(c.end-rateDays, rateDays+daysAfter)
	stated := len(demand)
	for stated > rateDays && demand[stated-1] == forecast.Unknown {
		stated--
	}
	rate := recentRate(demand[stated-rateDays : stated])
	for day, quantity := range demand[rateDays:] {
		date := c.end + events.Date(day)
		if site.Closes != 0 && date >= site.Closes {
			break
		}
		after := risk.Day{Demand: max(0, float64(quantity)), Limit: limitOn(known, date)}
		if rateDays+day >= stated {
			after.Demand = rate
		}
		days = append(days, after)
	}
	return days
}

// recentRate returns the mean of some days' demand. It is zero if too little is known to tell a rate from a single
// order, or if the demand has ceased: if the days at the end with none are more than a week, and more than twice its usual gap.
func recentRate(demand []float32) float64 {
	const week = 7
	var total float64
	var stated, needs, last int
	for day, quantity := range demand {
		if quantity != forecast.Unknown || stated > 0 {
			stated++
		}
		if quantity > 0 {
			total, needs, last = total+float64(quantity), needs+1, day
		}
	}
	idle := len(demand) - 1 - last
	if stated < week || needs == 0 || needs == 1 && stated < len(demand) || idle > week && idle*needs > 2*(stated-idle) {
		return 0
	}
	return total / float64(stated)
}
