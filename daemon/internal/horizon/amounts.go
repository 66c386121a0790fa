package horizon

import (
	"slices"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// WarnRounded says that a price, a length or the distances did not fit the planner with all their decimals.
const WarnRounded = "rounded"

// addAmounts fills in all prices, lengths and weights, and brings them and the distances to one scale.
func (c *cutter) addAmounts() {
	in, tariff := c.Instance, c.state.Tariff.Value
	amounts := units.Amounts{Currency: tariff.Currency}
	amounts.Length(&in.TruckLength, tariff.ExactTruckLength.Or(tariff.TruckLength))
	amounts.Price(&in.TruckCost, tariff.ExactTruckCost.Or(tariff.TruckCost))
	amounts.Price(&in.StopCost, tariff.ExactStopCost.Or(tariff.StopCost))
	amounts.PricePerKm(&in.KmCost, tariff.ExactKmCost.Or(tariff.KmCost))
	c.addVehicleAmounts(&amounts)
	for m := range in.Commodities {
		commodity := c.state.Commodities[in.Commodities[m].Code].Value
		amounts.Length(&in.Commodities[m].Length, commodity.ExactLength.Or(commodity.Length))
		amounts.Weight(&in.Commodities[m].Weight, commodity.Weight)
	}
	for vertex, site := range slices.Concat(in.Depots, in.Customers) {
		c.addStockPrices(&amounts, site, vertex >= len(in.Depots))
	}
	rounding := amounts.Apply(in)
	if rounding.Amount != "" {
		c.warn(WarnRounded, events.Warning{}, "%s", rounding.Amount)
	}
	if rounding.WholeKm {
		c.warn(WarnRounded, events.Warning{}, "distances count in whole kilometres, since very large prices or distances leave no room for decimals")
	}
}

func (c *cutter) addStockPrices(amounts *units.Amounts, site planner.Site, isCustomer bool) {
	for m, commodity := range c.Instance.Commodities {
		known := c.state.Stocks[site.Code][commodity.Code]
		if known == nil {
			continue
		}
		usage := known.Usage.Value
		amounts.Price(&site.Stocks[m].ExcessCost, usage.ExactExcessCost.Or(usage.ExcessCost))
		amounts.Price(&site.Stocks[m].HoldingCost, usage.HoldingCost)
		if isCustomer {
			amounts.Price(&site.Stocks[m].ShortageCost, usage.ExactShortageCost.Or(usage.ShortageCost))
		}
	}
}
