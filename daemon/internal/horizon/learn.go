package horizon

import (
	"math"

	"github.com/backhaul/backhaul/daemon/internal/forecast"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// learn finds what to expect of each stock that has a forecast. Depots and customers are pooled apart.
func (c *cutter) learn(sites []events.Site) {
	c.outlooks = map[state.Key]*forecast.Outlook{}
	if c.rules.Version < 2 {
		return
	}
	for _, kind := range []string{events.Depot, events.Customer} {
		var keys []state.Key
		var histories []*forecast.History
		for _, site := range sites {
			for _, commodity := range c.Instance.Commodities {
				key, known := state.Key{Site: site.Code, Commodity: commodity.Code}, c.state.Stocks[site.Code][commodity.Code]
				if site.Kind != kind || known == nil || len(known.Flow(kind)) == 0 {
					continue
				}
				history := known.History(kind, c.traffic[key], c.Date, c.Instance.Days, c.rules.LeadDays)
				if !c.rules.LearnErrors {
					history.Forget()
				}
				keys, histories = append(keys, key), append(histories, history)
			}
		}
		for i, outlook := range forecast.Learn(histories) {
			c.outlooks[keys[i]] = &outlook
		}
	}
}

// correct moves a flow from the stated forecast to the expected one, in whole units that keep the running total.
func (c *cutter) correct(site events.Site, stated state.Series, outlook *forecast.Outlook, flow planner.Series) planner.Series {
	var owed float64
	quantities := stated.Quantities(c.Date, c.Instance.Days)
	return c.series(func(date events.Date) int64 {
		day := int(date - c.Date)
		if quantities[day] == forecast.Unknown || !exists(site, date) {
			return flow.At(day)
		}
		owed += outlook.Expected[day] - float64(quantities[day])
		if outlook.Expected[day] == 0 && quantities[day] == 0 {
			return flow.At(day)
		}
		change := max(-flow.At(day), int64(math.Round(owed)))
		owed -= float64(change)
		return flow.At(day) + change
	})
}
