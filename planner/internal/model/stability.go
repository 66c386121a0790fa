package model

// Stability says how firmly a plan holds on to the one before it.
type Stability struct {
	// FrozenDays is the number of leading days whose departures stay as they are.
	FrozenDays int `json:"frozen_days,omitempty"`
	// Days is the number of leading days on which a change has a price.
	Days int `json:"days,omitempty"`
	// ChangePrice is paid for each route of those days that is new, withdrawn, or takes another day,
	// depot or sequence of stops.
	ChangePrice int64 `json:"change_price,omitempty"`
	// ReloadPrice is paid for each route of those days in which only the load differs.
	ReloadPrice int64 `json:"reload_price,omitempty"`
	// SoftDays follow the Days. A change on them pays SoftPercent of the prices, so that their routes
	// settle before they are held firmly.
	SoftDays    int `json:"soft_days,omitempty"`
	SoftPercent int `json:"soft_percent,omitempty"`
	// WithdrawUnneeded takes out, whatever the prices, each truck that costs more than it saves and each
	// stop whose delivery saves nothing, and a new route's waits that do not pay. Pinned and frozen
	// routes stay. It also holds with no start plan.
	WithdrawUnneeded bool `json:"withdraw_unneeded,omitempty"`
}

// PinnedPathPrice is the change price of a route whose path is pinned. It is far above what a truck can
// gain, and still leaves room for the search's fixed-point sums.
const PinnedPathPrice = 1 << 36

// PricesOn returns what a change and a reload cost on a day.
func PricesOn(s Stability, day int) (change, reload int64) {
	switch {
	case day < s.Days:
		return s.ChangePrice, s.ReloadPrice
	case day-s.Days < s.SoftDays:
		return s.ChangePrice * int64(s.SoftPercent) / 100, s.ReloadPrice * int64(s.SoftPercent) / 100
	}
	return 0, 0
}

// ChangeCost prices a plan's differences from the previous routes, which it matches by ID. A route that
// moves to another day pays by the earlier of the two. Where a path is pinned, only the load is free.
func (s Stability) ChangeCost(previous []Route, plan Plan) int64 {
	unmatched := make(map[string]Route, len(previous))
	for _, route := range previous {
		unmatched[route.ID] = route
	}
	var cost int64
	for _, route := range plan.Routes {
		before, inherited := unmatched[route.ID]
		delete(unmatched, route.ID)
		day := route.Day
		if inherited {
			day = min(day, before.Day)
		}
		switch change, reload := PricesOn(s, day); {
		case before.PathPinned:
			if !SamePath(before, route) {
				cost += PinnedPathPrice
			}
		case !inherited || !SamePath(before, route):
			cost += change
		case reload > 0 && CompareRoutes(before, route) != 0:
			cost += reload
		}
	}
	for _, withdrawn := range unmatched {
		change, _ := PricesOn(s, withdrawn.Day)
		if withdrawn.PathPinned {
			change = PinnedPathPrice
		}
		cost += change
	}
	return cost
}
