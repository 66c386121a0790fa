// Package explain tells why a plan has each of its routes, and why each of its shortages remains.
package explain

import (
	"fmt"
	"time"

	"github.com/backhaul/backhaul/planner"
)

// Subject is a feasible plan with what it takes to read it. Explanations, the console and exports all
// work from it.
type Subject struct {
	Instance *planner.Instance
	Plan     planner.Plan
	// FirstDate is the date of day 0. If it is zero, days go by number.
	FirstDate time.Time
	// FrozenDays is the number of leading days on which the run could add no truck.
	FrozenDays int
	// Names holds the names of the sites that have one, by code.
	Names map[string]string
}

// DayName returns a day's date, or "day N" for a plan without dates.
func (s Subject) DayName(day int) string {
	if s.FirstDate.IsZero() {
		return fmt.Sprintf("day %d", day)
	}
	return s.FirstDate.AddDate(0, 0, day).Format(time.DateOnly)
}

// Explainer answers questions about one plan. It is safe for concurrent use.
type Explainer struct {
	Subject
	// Projection is the stock under the plan.
	Projection planner.Projection
	total      int64
	traffic    traffic
}

// New plays the plan once, so that each answer is cheap.
func New(subject Subject) *Explainer {
	return &Explainer{
		Subject:    subject,
		Projection: planner.Project(subject.Instance, subject.Plan),
		total:      planner.Evaluate(subject.Instance, subject.Plan).Cost.Total(),
		traffic:    countTraffic(subject.Instance, subject.Plan),
	}
}

// depotIf replays one stock of a depot as if so many more units left on a day.
func (e *Explainer) depotIf(depot, commodity, day int, more int64) planner.Timeline {
	stock := e.Instance.Depots[depot].Stocks[commodity]
	stock.Flow = stock.Flow.Plus(e.movedIf(e.Projection.Depots[depot][commodity], day, more), -1)
	alone := e.oneCommodity()
	alone.Depots = []planner.Site{{Stocks: []planner.Stock{stock}}}
	return planner.Project(alone, planner.Plan{}).Depots[0][0]
}

// customerIf replays one stock of a customer as if so many more units arrived on a day.
func (e *Explainer) customerIf(customer, commodity, day int, more int64) planner.Timeline {
	stock := e.Instance.Customers[customer].Stocks[commodity]
	stock.Arrivals = stock.Arrivals.Plus(e.movedIf(e.Projection.Customers[customer][commodity], day, more), 1)
	alone := e.oneCommodity()
	alone.Customers = []planner.Site{{Stocks: []planner.Stock{stock}}}
	return planner.Project(alone, planner.Plan{}).Customers[0][0]
}

func (e *Explainer) oneCommodity() *planner.Instance {
	return &planner.Instance{Days: e.Instance.Days, Commodities: make([]planner.Commodity, 1)}
}

func (e *Explainer) movedIf(timeline planner.Timeline, day int, more int64) planner.Series {
	moved := make(planner.Series, e.Instance.Days)
	copy(moved, timeline.Moved)
	moved[day] += more
	return moved
}
