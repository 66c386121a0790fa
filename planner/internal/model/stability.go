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
}

// ChangeCost prices a plan's differences from the previous routes, which it matches by ID.
func (s Stability) ChangeCost(previous []Route, plan Plan) int64 {
	unmatched := make(map[string]Route, len(previous))
	for _, route := range previous {
		unmatched[route.ID] = route
	}
	var cost int64
	for _, route := range plan.Routes {
		before, inherited := unmatched[route.ID]
		delete(unmatched, route.ID)
		switch {
		case route.Day >= s.Days && (!inherited || before.Day >= s.Days):
		case !inherited || !SamePath(before, route):
			cost += s.ChangePrice
		case CompareRoutes(before, route) != 0:
			cost += s.ReloadPrice
		}
	}
	for _, withdrawn := range unmatched {
		if withdrawn.Day < s.Days {
			cost += s.ChangePrice
		}
	}
	return cost
}
