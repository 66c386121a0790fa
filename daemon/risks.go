package daemon

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// Risks is what a plan learnt of the forecasts, and what may still go wrong.
type Risks struct {
	Plan string `json:"plan"`
	// LateShare is the chance that a delivery comes after its day.
	LateShare float64 `json:"late_share"`
	// Stocks has each stock with a forecast, the likeliest to run short first.
	Stocks []StockRisk `json:"stocks"`
}

// StockRisk is about one stock's demand or release over the horizon.
type StockRisk struct {
	Site      string `json:"site"`
	Commodity string `json:"commodity"`
	// Stated is the total of the forecast as it was sent, and Planned that of the corrected one.
	Stated  float64 `json:"stated"`
	Planned int64   `json:"planned"`
	// ObservedDays counts the past days that were learnt from.
	ObservedDays int `json:"observed_days"`
	// Bias is the share by which outcomes have exceeded forecasts, as far as that is certain.
	Bias float64 `json:"bias"`
	// Deviations are the standard deviations of the total of the next 1, 7 and 14 days, in units.
	Deviations []float64 `json:"deviations"`
	// Short is the demand that the plan leaves unmet.
	Short int64 `json:"short"`
	// Chance is the highest chance on any day that some demand is lost, and Day the first day that has it.
	Chance float64     `json:"chance"`
	Day    events.Date `json:"day,omitempty"`
}

// Risks tells what a plan learnt, and how likely each customer is to run short.
func (d *Daemon) Risks(ctx context.Context, id string) (*Risks, error) {
	problem, err := d.Problem(ctx, id)
	if err != nil {
		return nil, err
	}
	in, uncertainty := problem.Instance, &problem.cut.Uncertainty
	risks, projection := &Risks{problem.Plan.ID, uncertainty.Late, []StockRisk{}}, planner.Project(in, problem.Solution)
	for _, key := range slices.Sorted(maps.Keys(uncertainty.Outlooks)) {
		outlook, vertex, m := uncertainty.Outlooks[key], key/len(in.Commodities), key%len(in.Commodities)
		stock := StockRisk{
			Site: in.SiteAt(vertex).Code, Commodity: in.Commodities[m].Code, Stated: outlook.Stated, Planned: in.SiteAt(vertex).Stocks[m].Flow.Sum(),
			ObservedDays: outlook.ObservedDays, Bias: outlook.Bias, Deviations: []float64{outlook.Deviation(0, 1), outlook.Deviation(0, 7), outlook.Deviation(0, 14)},
		}
		if customer := vertex - len(in.Depots); customer >= 0 {
			stock.Short = projection.Customers[customer][m].Short.Sum()
			for day, chance := range uncertainty.Chances(in, projection, customer, m) {
				if chance = math.Round(1000*chance) / 1000; chance > stock.Chance {
					stock.Chance, stock.Day = chance, problem.Plan.Date+events.Date(day)
				}
			}
		}
		risks.Stocks = append(risks.Stocks, stock)
	}
	slices.SortStableFunc(risks.Stocks, func(a, b StockRisk) int { return cmp.Or(cmp.Compare(b.Chance, a.Chance), cmp.Compare(a.Day, b.Day)) })
	return risks, nil
}
