package horizon

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
)

const (
	firstNight = events.Date(20822)
	// tonight is the day whose cut is looked at.
	tonight = 30
)

// habits says what an ERP sends about one customer. Days count from the first night.
type habits struct {
	forecast func(night, day int) float64
	actual   func(day int) float64
	// countEvery replaces the restated days by counts, and miscount is added to them.
	countEvery   int
	miscount     func(day int) int64
	opening      float64
	errorPercent int
	leadDays     int
	// replans makes the day's outcome come on its evening, before a second plan.
	replans bool
}

func always(quantity float64) func(int) float64 { return func(int) float64 { return quantity } }

func foreseen(actual func(int) float64) func(int, int) float64 {
	return func(_, day int) float64 { return actual(day) }
}

func when[T any](holds bool, then, otherwise T) T {
	if holds {
		return then
	}
	return otherwise
}

// noisy customers make the pool trust earlier forecasts and usual weekdays, which is when odd input does most harm.
func noisy(count int) (all []habits) {
	for i := range count {
		all = append(all, habits{actual: always(20), forecast: func(night, day int) float64 {
			return math.Round(20 * max(0, 1+0.3*rand.New(rand.NewPCG(uint64(i+1)*0x9e3779b97f4a7c15, uint64(night<<10|day))).NormFloat64()))
		}})
	}
	return all
}

// erp folds events and empty plans into a state.
type erp struct {
	state.State
	rules Rules
}

func (e *erp) send(payloads ...events.Payload) {
	for _, data := range payloads {
		e.Position++
		e.ApplyEvent(e.Position, events.New("erp", fmt.Sprintf("%09d", e.Position), firstNight.Time(), data))
	}
}

func (e *erp) demand(site string, h habits, first, days int, quantity func(day int) float64) {
	exact := make([]events.Decimal, days)
	for i := range exact {
		exact[i] = events.NewDecimal(int64(math.Round(100*quantity(first+i))), 2)
	}
	demand := events.Demand{Site: site, Commodity: "box", Start: firstNight + events.Date(first), ErrorPercent: h.errorPercent}
	demand.Quantities, demand.ExactQuantities = events.SplitDecimals[int64](exact)
	e.send(demand)
}

// report tells on one morning what happened, and what is to come.
func (e *erp) report(site string, h habits, night int) {
	if night == 0 || h.countEvery > 0 && night%h.countEvery == 0 {
		level := cmp.Or(h.opening, 100_000)
		for day := range night {
			level -= h.actual(day)
		}
		count := events.Inventory{Site: site, Commodity: "box", Date: firstNight + events.Date(night), Quantity: int64(math.Round(max(0, level)))}
		if h.miscount != nil {
			count.Quantity += h.miscount(night)
		}
		e.send(count)
	} else if h.countEvery == 0 && !h.replans {
		e.demand(site, h, night-1, 1, h.actual)
	}
	e.demand(site, h, night, 28, func(day int) float64 { return h.forecast(night, day) })
}

func (e *erp) plan() {
	e.Position++
	plan := events.Plan{ID: fmt.Sprint(e.Position), Date: e.rules.UsualDate(), Days: e.rules.HorizonDays}
	e.ApplyPlan(state.Published{Plan: plan, Position: e.Position, Seen: e.Position, Published: e.rules.Today.Time()}, nil, e.rules.Execution)
}

// learnFrom lives through the nights, and returns tonight's cut. The first customer's habits set the lead days.
func learnFrom(customers ...habits) *Cut {
	e := erp{rules: Rules{HorizonDays: 21, LearnErrors: true, Execution: state.Execution{Version: 2, LeadDays: customers[0].leadDays}}}
	e.send(events.Tariff{TruckLength: 100, MaxStops: 1}, events.Commodity{Code: "box", Length: 1}, events.Site{Code: "plant", Kind: events.Depot})
	code := func(i int) string { return fmt.Sprintf("C%02d", i) }
	for i := range customers {
		e.send(events.Site{Code: code(i), Kind: events.Customer}, events.Usage{Site: code(i), Commodity: "box", ShortageCost: 100})
	}
	for night := 0; ; night++ {
		e.rules.Today = firstNight + events.Date(night)
		for i, h := range customers {
			e.report(code(i), h, night)
		}
		if night == tonight {
			return must.Get(New(&e.State, e.rules.UsualDate(), time.Time{}, e.rules))
		}
		e.plan()
		if h := customers[0]; h.replans {
			e.demand(code(0), h, night, 1, h.actual)
			e.plan()
		}
	}
}

// TestOddInputDoesNotSpoilTheComingWeek compares the demand that is planned for with the true one.
func TestOddInputDoesNotSpoilTheComingWeek(t *testing.T) {
	ten, thirteen := always(10), always(13)
	weekly := func(weekday int) func(int) float64 {
		return func(day int) float64 { return when(day%7 == weekday, 70.0, 0) }
	}
	starts := func(day int) float64 { return when(day >= tonight, 10.0, 0) }
	stops := func(day int) float64 { return when(day >= tonight+2, 0, 10.0) }
	peak := func(on int) func(int) float64 {
		return func(day int) float64 { return when(day == on, 500.0, 10) }
	}
	for name, h := range map[string]habits{
		"one night's forecast was 100 times too high": {actual: ten, forecast: func(night, _ int) float64 { return when(night == 20, 1000.0, 10) }},
		"last night's forecast was 10 times too high": {actual: ten, forecast: func(night, _ int) float64 { return when(night == tonight-1, 100.0, 10) }},
		"last night's forecast was all zero":          {actual: ten, forecast: func(night, _ int) float64 { return when(night == tonight-1, 0, 10.0) }},
		"one day was mistyped until it had passed":    {actual: ten, forecast: foreseen(peak(20))},
		"one outcome was mistyped":                    {actual: peak(20), forecast: foreseen(ten)},
		"a daily count was too high":                  {actual: ten, forecast: foreseen(ten), countEvery: 1, miscount: func(day int) int64 { return when[int64](day == 20, 900, 0) }},
		"a weekly count was too high":                 {actual: ten, forecast: foreseen(ten), countEvery: 7, miscount: func(day int) int64 { return when[int64](day == 14, 150, 0) }},
		"a holiday was not in the forecast":           {actual: func(day int) float64 { return when(day >= 14 && day < 28, 0, 10.0) }, forecast: foreseen(ten)},
		"a holiday was foreseen":                      {actual: func(day int) float64 { return when(day >= 14 && day < 28, 0, 10.0) }},
		"a stock starts at short notice":              {actual: starts, forecast: func(night, day int) float64 { return when(night == tonight, starts(day), 0) }},
		"a stock stops at short notice":               {actual: stops, forecast: func(night, day int) float64 { return when(night == tonight, stops(day), 10) }},
		"one large order is coming":                   {actual: peak(tonight + 3)},
		"one large order has passed":                  {actual: peak(tonight - 3)},
		"orders come a day later than forecast":       {actual: weekly(1), forecast: foreseen(weekly(0))},
		"a week's forecast is taken on one day":       {actual: weekly(1), forecast: foreseen(ten)},
		"fractions are taken in whole units":          {actual: func(day int) float64 { return when(day%7 == 0, 3.0, 0) }, forecast: foreseen(always(0.43)), countEvery: 1},
		"huge quantities are counted":                 {actual: always(20_000_001), countEvery: 1, opening: 900_000_000},
		"weekly counts show a bias":                   {actual: thirteen, forecast: foreseen(ten), countEvery: 7},
		"plans begin two days ahead":                  {actual: thirteen, forecast: foreseen(ten), leadDays: 2},
		"each evening has a second plan":              {actual: thirteen, forecast: foreseen(ten), replans: true},
	} {
		if h.forecast == nil {
			h.forecast = foreseen(h.actual)
		}
		for _, others := range []int{0, 20} {
			planned, truth := 0.0, 0.0
			flow := learnFrom(slices.Concat([]habits{h}, noisy(others))...).Instance.Customers[0].Stocks[0].Flow
			for day := range 7 {
				planned, truth = planned+float64(flow.At(day)), truth+h.actual(tonight+h.leadDays+day)
			}
			if math.Abs(planned-truth) > 0.08*truth+0.5 {
				t.Errorf("%s, beside %d noisy stocks: the week is planned as %v, and comes to %v", name, others, flow[:min(7, len(flow))], truth)
			}
		}
	}
}

func TestOneMistypedForecastDoesNotHideTheBiasOfOthers(t *testing.T) {
	biased := habits{actual: always(13), forecast: foreseen(always(10))}
	for _, typo := range []float64{0, 50, 1000} {
		mistyped := habits{actual: always(10), forecast: func(night, _ int) float64 { return when(night == 15, typo, 10) }}
		customers := learnFrom(mistyped, biased, biased).Instance.Customers
		for i, want := range []int64{70, 91} {
			if week := customers[i].Stocks[0].Flow[:7].Sum(); week < want-6 || week > want+6 {
				t.Errorf("after a forecast of %v, customer %d is planned with %d for a week of %d", typo, i, week, want)
			}
		}
	}
}

func TestDaysThatAreOnlySentAgainLeaveTheStatedError(t *testing.T) {
	resent := habits{actual: always(10), forecast: foreseen(always(10)), errorPercent: 20}
	counted := resent
	counted.countEvery = 1
	stated, learnt := learnFrom(resent).Uncertainty.Outlooks[1], learnFrom(counted).Uncertainty.Outlooks[1]
	if stated.ObservedDays != 0 || math.Abs(stated.Deviation(0, 1)-2) > 0.01 || learnt.Deviation(0, 1) > 1.5 {
		t.Errorf("%d days give an error of %v, and counts give %v", stated.ObservedDays, stated.Deviation(0, 1), learnt.Deviation(0, 1))
	}
}

func TestDeliveriesThatNeedNoReportCountAsOnTime(t *testing.T) {
	c := cutter{Cut: &Cut{Date: firstNight + 5}}
	late := state.Call{Due: firstNight, Date: firstNight + 1, Report: state.Stamp{UnixNano: 1}}
	calls := slices.Concat(slices.Repeat([]state.Call{late}, 10), slices.Repeat([]state.Call{{Due: firstNight, Date: firstNight}}, 80))
	if share := c.lateShare([]state.Journey{{Calls: append(calls, state.Call{Due: firstNight, Date: firstNight, DaysOverdue: 5})}}); share != 0.1 {
		t.Errorf("got %v", share)
	}
}
