package events

// Forecast states absolute quantities for consecutive days. Other days stay as they were.
type Forecast struct {
	Site      string `json:"site"`
	Commodity string `json:"commodity"`
	// Start is the day of the first quantity.
	Start      Date    `json:"start"`
	Quantities []int64 `json:"quantities"`
	// ErrorPercent is the typical error of one day's quantity. Plans keep a margin against it.
	ErrorPercent int `json:"error_percent,omitempty"`
	// ExactQuantities is set if any quantity has decimals. See SplitDecimals.
	ExactQuantities []Decimal `json:"-"`
}

// Quantity returns the exact quantity of the day Start + i.
func (f Forecast) Quantity(i int) Decimal { return decimalAt(f.Quantities, f.ExactQuantities, i) }

func (f Forecast) check(c *checker) {
	c.stock(f.Site, f.Commodity)
	c.date("data.start", f.Start)
	c.count("data.quantities", len(f.Quantities), 1, MaxSeriesDays)
	c.each("data.quantities", len(f.Quantities), func(i int) { c.amount("", f.Quantity(i), MaxQuantity) })
	c.whole("data.error_percent", int64(f.ErrorPercent), 0, 100)
}

// Demand is what a customer takes from its stock each morning.
type Demand Forecast

// EventType returns TypeDemand.
func (Demand) EventType() string  { return TypeDemand }
func (d Demand) subject() string  { return d.Site }
func (d Demand) check(c *checker) { Forecast(d).check(c) }

// Release is what a depot adds to its stock each morning.
type Release Forecast

// EventType returns TypeRelease.
func (Release) EventType() string  { return TypeRelease }
func (r Release) subject() string  { return r.Site }
func (r Release) check(c *checker) { Forecast(r).check(c) }

// Limit is the stock that stays free of charge on given nights, in place of the limit in Usage.
// Its quantities are whole, and its ErrorPercent has no effect.
type Limit Forecast

// EventType returns TypeLimit.
func (Limit) EventType() string { return TypeLimit }
func (l Limit) subject() string { return l.Site }
func (l Limit) check(c *checker) {
	Forecast(l).check(c)
	c.each("data.quantities", len(l.ExactQuantities), func(i int) {
		if quantity := l.ExactQuantities[i]; quantity.Decimals() > 0 {
			c.fail("", "is %s, not a whole number", quantity)
		}
	})
}

// Inventory is the stock counted at the start of a day, before its releases, demands and trucks.
type Inventory struct {
	Site      string `json:"site"`
	Commodity string `json:"commodity"`
	Date      Date   `json:"date"`
	Quantity  int64  `json:"quantity"`
}

// EventType returns TypeInventory.
func (Inventory) EventType() string { return TypeInventory }
func (n Inventory) subject() string { return n.Site }
func (n Inventory) check(c *checker) {
	c.stock(n.Site, n.Commodity)
	c.date("data.date", n.Date)
	c.whole("data.quantity", n.Quantity, 0, MaxQuantity)
}
