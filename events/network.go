package events

import "strings"

// The kinds of site.
const (
	Depot    = "depot"
	Customer = "customer"
)

// Site defines a depot, which releases packaging, or a customer, who needs it.
type Site struct {
	Code string `json:"code"`
	// Kind is Depot or Customer.
	Kind      string  `json:"kind"`
	Name      string  `json:"name,omitempty"`
	Latitude  float64 `json:"latitude,omitempty"`
	Longitude float64 `json:"longitude,omitempty"`
	// Position sorts sites of one kind, from 1. Those without one come last, by code.
	Position int `json:"position,omitempty"`
	// Opens is the site's first day in the network, and Closes the first day that it is gone.
	Opens  Date `json:"opens,omitempty"`
	Closes Date `json:"closes,omitempty"`
}

// EventType returns TypeSite.
func (Site) EventType() string { return TypeSite }
func (s Site) subject() string { return s.Code }
func (s Site) check(c *checker) {
	c.code("data.code", s.Code)
	if !strings.EqualFold(s.Kind, Depot) && !strings.EqualFold(s.Kind, Customer) {
		c.fail("data.kind", "is %.40q, it must be %q or %q", s.Kind, Depot, Customer)
	}
	c.note("data.name", s.Name)
	c.real("data.latitude", s.Latitude, -90, 90)
	c.real("data.longitude", s.Longitude, -180, 180)
	c.whole("data.position", int64(s.Position), 0, MaxQuantity)
	if s.Closes != 0 && s.Closes < s.Opens {
		c.fail("data.closes", "is before the site opens")
	}
}

// Commodity defines a kind of packaging.
type Commodity struct {
	Code string `json:"code"`
	Name string `json:"name,omitempty"`
	// Length is what one unit takes of a truck's length.
	Length int64 `json:"length"`
	// Position sorts commodities, from 1. Those without one come last, by code.
	Position int `json:"position,omitempty"`
	// Weight is what one unit takes of a truck's payload.
	Weight Decimal `json:"weight,omitzero"`
	// ExactLength is set if the length has decimals. See Decimal.
	ExactLength Decimal `json:"-"`
}

// EventType returns TypeCommodity.
func (Commodity) EventType() string { return TypeCommodity }
func (m Commodity) subject() string { return m.Code }
func (m Commodity) check(c *checker) {
	c.code("data.code", m.Code)
	c.note("data.name", m.Name)
	c.length("data.length", m.ExactLength.Or(m.Length))
	c.amount("data.weight", m.Weight, MaxQuantity)
	c.whole("data.position", int64(m.Position), 0, MaxQuantity)
}

// Usage says that a site handles a commodity, and at what costs.
type Usage struct {
	Site      string `json:"site"`
	Commodity string `json:"commodity"`
	// ExcessCost is paid per night for each unit above the limit.
	ExcessCost int64 `json:"excess_cost,omitempty"`
	// ShortageCost is paid for each unit of a customer's demand that is not met.
	ShortageCost int64 `json:"shortage_cost,omitempty"`
	// Limit is the stock that stays free of charge, on days for which no Limit event says otherwise.
	Limit int64 `json:"limit,omitempty"`
	// Discontinued stops deliveries to a customer. Its remaining stock still counts.
	Discontinued bool `json:"discontinued,omitempty"`
	// Capacity is the most stock that there is room for overnight. Unlike the limit, no price lifts it.
	Capacity Optional[int64] `json:"capacity,omitzero"`
	// HoldingCost is paid per night for each unit.
	HoldingCost Decimal `json:"holding_cost,omitzero"`
	// Each of these is set if its price has decimals. See Decimal.
	ExactExcessCost, ExactShortageCost Decimal `json:"-"`
}

// EventType returns TypeUsage.
func (Usage) EventType() string { return TypeUsage }
func (u Usage) subject() string { return u.Site }
func (u Usage) check(c *checker) {
	c.stock(u.Site, u.Commodity)
	c.amount("data.excess_cost", u.ExactExcessCost.Or(u.ExcessCost), maxPrice)
	c.amount("data.shortage_cost", u.ExactShortageCost.Or(u.ShortageCost), maxPrice)
	c.whole("data.limit", u.Limit, 0, MaxQuantity)
	c.whole("data.capacity", u.Capacity.Value, 0, MaxQuantity)
	c.amount("data.holding_cost", u.HoldingCost, maxPrice)
}

// Lanes gives the roads from one site. Lanes that it does not mention stay as they were.
type Lanes struct {
	From string   `json:"from"`
	To   []string `json:"to"`
	// Km and Hours have one entry for each of To. Without Hours, they follow from Km.
	Km    []int32   `json:"km"`
	Hours []float64 `json:"hours,omitempty"`
	// ExactKm is set if any distance has decimals. See SplitDecimals.
	ExactKm []Decimal `json:"-"`
}

// Distance returns the exact kilometres to To[i].
func (l Lanes) Distance(i int) Decimal { return decimalAt(l.Km, l.ExactKm, i) }

// EventType returns TypeLanes.
func (Lanes) EventType() string { return TypeLanes }
func (l Lanes) subject() string { return l.From }
func (l Lanes) check(c *checker) {
	c.code("data.from", l.From)
	c.count("data.to", len(l.To), 1, maxLanes)
	if len(l.Km) != len(l.To) {
		c.fail("data.km", "has %d entries for %d destinations", len(l.Km), len(l.To))
	}
	if len(l.Hours) != 0 && len(l.Hours) != len(l.To) {
		c.fail("data.hours", "has %d entries for %d destinations", len(l.Hours), len(l.To))
	}
	seen := make(map[string]bool, len(l.To))
	c.each("data.to", len(l.To), func(i int) {
		c.code("", l.To[i])
		c.once("", l.To[i], seen)
	})
	c.each("data.km", len(l.Km), func(i int) { c.amount("", l.Distance(i), maxLane) })
	c.each("data.hours", len(l.Hours), func(i int) { c.real("", l.Hours[i], 0, maxLane) })
}

// Tariff describes the trucks. There is one for the whole network. If there are Vehicle events, it
// supplies the values that they leave out.
type Tariff struct {
	TruckLength int64 `json:"truck_length"`
	TruckCost   int64 `json:"truck_cost"`
	StopCost    int64 `json:"stop_cost"`
	KmCost      int64 `json:"km_cost"`
	MaxStops    int   `json:"max_stops"`
	// HoursPerDay is how long a truck drives in a day. Without it, trucks arrive on the day they leave.
	HoursPerDay float64 `json:"hours_per_day,omitempty"`
	// HorizonDays replaces the daemon's own setting.
	HorizonDays int `json:"horizon_days,omitempty"`
	// Currency is the code, such as EUR, of the money in which all prices are given. It is only shown.
	Currency string `json:"currency,omitempty"`
	// Payload is the most weight that a truck carries. Zero means no limit.
	Payload Decimal `json:"payload,omitzero"`
	// WaitCost is paid for each night that a truck stands still. Where it is given, even as zero, a truck
	// may also wait by choice.
	WaitCost Optional[Decimal] `json:"wait_cost,omitzero"`
	// CO2PerKm is in grams, and CO2Price is the price of a tonne.
	CO2PerKm Decimal `json:"co2_per_km,omitzero"`
	CO2Price Decimal `json:"co2_price,omitzero"`
	// Each of these is set if its value has decimals. See Decimal.
	ExactTruckLength, ExactTruckCost, ExactStopCost, ExactKmCost Decimal `json:"-"`
}

// EventType returns TypeTariff.
func (Tariff) EventType() string { return TypeTariff }
func (Tariff) subject() string   { return "" }
func (t Tariff) check(c *checker) {
	c.length("data.truck_length", t.ExactTruckLength.Or(t.TruckLength))
	c.amount("data.truck_cost", t.ExactTruckCost.Or(t.TruckCost), maxPrice)
	c.amount("data.stop_cost", t.ExactStopCost.Or(t.StopCost), maxPrice)
	c.amount("data.km_cost", t.ExactKmCost.Or(t.KmCost), maxPrice)
	c.amount("data.payload", t.Payload, MaxQuantity)
	c.amount("data.wait_cost", t.WaitCost.Value, maxPrice)
	c.amount("data.co2_per_km", t.CO2PerKm, maxCO2PerKm)
	c.amount("data.co2_price", t.CO2Price, maxPrice)
	c.currency("data.currency", t.Currency)
	c.whole("data.max_stops", int64(t.MaxStops), 1, maxStops)
	if t.HoursPerDay != 0 {
		c.real("data.hours_per_day", t.HoursPerDay, 0.01, maxLane)
	}
	c.whole("data.horizon_days", int64(t.HorizonDays), 0, maxHorizon)
}

// Calendar gives all the days on which no truck leaves or stops at a site. It replaces the site's
// earlier calendar.
type Calendar struct {
	// Site is empty for the calendar that holds at every site, on top of its own.
	Site string `json:"site,omitempty"`
	// ClosedWeekdays are English names such as "sunday" or "sun".
	ClosedWeekdays []string `json:"closed_weekdays,omitempty"`
	ClosedDates    []Date   `json:"closed_dates,omitempty"`
}

// EventType returns TypeCalendar.
func (Calendar) EventType() string { return TypeCalendar }
func (k Calendar) subject() string { return k.Site }
func (k Calendar) check(c *checker) {
	c.optionalCode("data.site", k.Site)
	c.weekdays("data.closed_weekdays", k.ClosedWeekdays)
	c.dates("data.closed_dates", k.ClosedDates)
}

// ClosedOn reports whether the calendar closes a day.
func (k Calendar) ClosedOn(date Date) bool { return listsDay(k.ClosedWeekdays, k.ClosedDates, date) }
