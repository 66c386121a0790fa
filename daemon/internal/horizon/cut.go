// Package horizon cuts one planning problem out of the state, and translates plans between the
// planner's indices and the codes and dates of events. All of it is pure.
package horizon

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/forecast"
	"github.com/backhaul/backhaul/daemon/internal/risk"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// Rules are the settings that shape a cut. Each plan records them, with their version.
type Rules struct {
	state.Execution
	HorizonDays   int           `json:"horizon_days"`
	FrozenDays    int           `json:"frozen_days"`
	StableDays    int           `json:"stable_days"`
	ChangePercent int           `json:"change_percent"`
	ReloadPercent int           `json:"reload_percent"`
	SafetyPercent int           `json:"safety_percent"`
	StaleAfter    time.Duration `json:"stale_after_ns"`
	SoftDays      int           `json:"soft_days,omitempty"`
	SoftPercent   int           `json:"soft_percent,omitempty"`
	ExpectedCost  bool          `json:"expected_cost,omitempty"`
	LearnErrors   bool          `json:"learn_errors,omitempty"`
	// FromProposal starts from the proposal, if one waits, in place of the plan in force.
	FromProposal bool `json:"from_proposal,omitempty"`
}

// Cut is everything that a run needs from the state.
type Cut struct {
	Date     events.Date
	Instance *planner.Instance
	// Names are those of the sites that have one, by code.
	Names       map[string]string
	Predecessor string
	// Trial says that the date is out of sequence, so that the plan must not come into force.
	Trial bool
	// Previous holds the published routes that have not left, in order of ID.
	Previous []events.Route
	// Start is what the instance can express of them and of their edits, if Warm.
	Start     planner.Plan
	Warm      bool
	Stability planner.Stability
	// Repairs are what was lost on the way from Previous to Start.
	Repairs   []Repair
	InTransit int
	// OnRoad holds the trucks in transit, and any that left and arrived ahead of a day in the horizon.
	OnRoad   []events.Route
	Warnings []events.Warning
	// Sources are the journal positions of the events that shape each stock.
	Sources map[state.Key][]uint64
	// Uncertainty says what was learnt of the forecasts, and how wrong the instance may still be.
	Uncertainty risk.Uncertainty
}

// Repair is a published route that could not stay as it was.
type Repair struct {
	Route   string `json:"route"`
	Pinned  bool   `json:"pinned,omitempty"`
	Dropped bool   `json:"dropped,omitempty"`
	Reason  string `json:"reason"`
}

type cutter struct {
	*Cut
	state   *state.State
	rules   Rules
	now     time.Time
	end     events.Date
	traffic map[state.Key]state.Moves
	// dueYesterday is what trucks should have brought yesterday, with no delivery reported.
	dueYesterday map[state.Key]int64
	// vehicles are the statements behind Instance.Vehicles.
	vehicles []events.Vehicle
	outlooks map[state.Key]*forecast.Outlook
}

// New cuts the horizon that begins on a date. The time only decides what is warned of.
func New(s *state.State, date events.Date, now time.Time, rules Rules) (*Cut, error) {
	if err := rules.Version.Check(); err != nil {
		return nil, err
	}
	switch {
	case !s.Tariff.Known():
		return nil, fmt.Errorf("nothing to plan: no %s event has arrived", events.TypeTariff)
	case len(s.Commodities) == 0:
		return nil, fmt.Errorf("nothing to plan: no %s event has arrived", events.TypeCommodity)
	case date < s.Settled:
		return nil, fmt.Errorf("cannot plan for %s: the days before %s are settled", date, s.Settled)
	}
	tariff := s.Tariff.Value
	in := &planner.Instance{
		Days: cmp.Or(tariff.HorizonDays, rules.HorizonDays), MaxStops: tariff.MaxStops, HoursPerDay: tariff.HoursPerDay,
	}
	if rules.Version >= 2 {
		in.FirstDate = date.Time()
	}
	basis := s.Basis(date, rules.Execution)
	journeys := basis.Journeys(date, rules.Execution)
	c := cutter{
		Cut:   &Cut{Date: date, Instance: in, Names: map[string]string{}, Sources: map[state.Key][]uint64{}},
		state: basis.State, rules: rules, now: now, end: date + events.Date(in.Days), traffic: state.Traffic(journeys),
		dueYesterday: dueYesterday(journeys, date),
	}
	c.addCommodities()
	if err := c.addSites(); err != nil {
		return nil, err
	}
	c.addVehicles()
	c.addLimits(journeys)
	c.addStandstills()
	c.addLanes()
	c.addAmounts()
	if err := in.Validate(); err != nil {
		return nil, fmt.Errorf("the network cannot be planned: %w", err)
	}
	c.addTargets(journeys)
	c.addStart()
	c.applyBasis(basis)
	c.addOnRoad(journeys)
	c.reviewJourneys(journeys)
	c.reviewInput()
	c.reviewNetwork()
	return c.Cut, nil
}

// byPosition sorts by position, and what has none last, by code.
func byPosition[T any](facts map[string]state.Fact[T], key func(T) (int, string)) []T {
	values := make([]T, 0, len(facts))
	for _, fact := range facts {
		values = append(values, fact.Value)
	}
	slices.SortFunc(values, func(a, b T) int {
		positionA, codeA := key(a)
		positionB, codeB := key(b)
		const last = events.MaxQuantity + 1
		return cmp.Or(cmp.Compare(cmp.Or(positionA, last), cmp.Or(positionB, last)), cmp.Compare(codeA, codeB))
	})
	return values
}

func (c *cutter) addCommodities() {
	for _, m := range byPosition(c.state.Commodities, func(m events.Commodity) (int, string) { return m.Position, m.Code }) {
		c.Instance.Commodities = append(c.Instance.Commodities, planner.Commodity{Code: m.Code})
	}
}

func (c *cutter) addSites() error {
	in := c.Instance
	sites := byPosition(c.state.Sites, func(s events.Site) (int, string) { return s.Position, s.Code })
	sites = slices.DeleteFunc(sites, func(s events.Site) bool { return s.Opens >= c.end || s.Closes != 0 && s.Closes <= c.Date })
	if len(sites) > planner.MaxSites || len(in.Commodities) > planner.MaxCommodities {
		return fmt.Errorf("the network has %d sites and %d commodities, the limits are %d and %d",
			len(sites), len(in.Commodities), planner.MaxSites, planner.MaxCommodities)
	}
	c.learn(sites)
	for _, site := range sites {
		if site.Name != "" {
			c.Names[site.Code] = site.Name
		}
		planned := planner.Site{Code: site.Code, Latitude: site.Latitude, Longitude: site.Longitude, Closed: c.closedDays(site)}
		for _, commodity := range in.Commodities {
			planned.Stocks = append(planned.Stocks, c.stock(site, commodity.Code))
		}
		if site.Kind == events.Depot {
			in.Depots = append(in.Depots, planned)
		} else {
			in.Customers = append(in.Customers, planned)
		}
	}
	if len(in.Depots) == 0 || len(in.Customers) == 0 {
		return errors.New("nothing to plan: the network needs an open depot and an open customer")
	}
	return nil
}

func exists(site events.Site, date events.Date) bool {
	return date >= site.Opens && (site.Closes == 0 || date < site.Closes)
}

func (c *cutter) closedOn(site events.Site, date events.Date) bool {
	own, common := c.state.Calendars[site.Code].Value, c.state.Calendars[""].Value
	return !exists(site, date) || own.ClosedOn(date) || common.ClosedOn(date)
}

func (c *cutter) closedDays(site events.Site) []bool {
	return c.markedDays(func(date events.Date) bool { return c.closedOn(site, date) })
}

// markedDays returns nil if no day of the horizon is marked.
func (c *cutter) markedDays(marked func(events.Date) bool) []bool {
	days := make([]bool, c.Instance.Days)
	for day := range days {
		days[day] = marked(c.Date + events.Date(day))
	}
	if !slices.Contains(days, true) {
		return nil
	}
	return days
}
