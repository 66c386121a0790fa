package model

// Stock is one commodity at one site.
type Stock struct {
	// Used says that a customer may receive the commodity. It is ignored at a depot.
	Used         bool
	Initial      int64
	ExcessCost   int64
	ShortageCost int64
	// Flow is a depot's release or a customer's demand.
	Flow Series
	// Limit is the stock that can stay overnight with no excess cost.
	Limit Series
	// Arrivals is what trucks already on the road bring to a customer.
	Arrivals Series
	// HoldingCost is the price of each unit, each night.
	HoldingCost int64
	// Capacity is the most stock that there is room for overnight.
	Capacity Quota
	// Targets steer the search, and are no part of a plan's cost.
	Targets []Target
}

// Target prices one night's stock against a level. It stands for what the plan's own numbers leave out,
// such as the risk that a forecast is wrong or the use that stock has after the horizon.
type Target struct {
	Day   int
	Level int64
	// Below and Above are the prices of each unit by which the stock is below or above the level.
	Below, Above float64
}

// priceNights is the one statement of what a night's stock costs.
func (t *Timeline) priceNights(stock *Stock) {
	for day, level := range t.Evening {
		t.ExcessCost += stock.ExcessCost * max(0, level-stock.Limit.At(day))
		t.HoldingCost += stock.HoldingCost * level
		t.Overflow += max(0, level-stock.Capacity.At(day))
	}
	for _, target := range stock.Targets {
		gap, price := t.Evening[target.Day]-target.Level, target.Above
		if gap < 0 {
			gap, price = -gap, target.Below
		}
		// The conversion forbids fusing, which differs by processor.
		t.TargetCost += float64(price * float64(gap))
	}
}

// Quota holds an upper limit for each day. Nil, or NoLimit on a day, means that there is none.
type Quota []int64

// NoLimit is a day of a Quota without a limit.
const NoLimit = -1

// unlimited is beyond any count or stock.
const unlimited = 1 << 60

// At returns the limit of a day, which is huge where there is none.
func (q Quota) At(day int) int64 {
	if day < 0 || day >= len(q) || q[day] == NoLimit {
		return unlimited
	}
	return q[day]
}
