package anneal

import "github.com/backhaul/backhaul/planner/internal/model"

// stability is model.Stability in the search's units.
type stability struct {
	given model.Stability
	// change and reload are the prices by day of departure.
	change, reload []int64
	anchored       []slot
}

// anchor is a route of the previous plan that costs something to change. Its slot is kept for it
// even while it is withdrawn, so that a move can bring it back.
type anchor struct {
	// given is the route as the previous plan has it.
	given model.Route
	// A truck without stops stands for a route that today's instance rules out.
	truck
	// loadLost says that the path can still be driven, but not with this load.
	loadLost bool
	// change is the price of a change on the given day, which may lie outside the horizon.
	change int64
}

func (s *State) anchorRoutes(plan model.Plan, previous []model.Route, prices model.Stability) {
	s.stability = stability{given: prices, change: make([]int64, s.days), reload: make([]int64, s.days)}
	for day := range s.days {
		change, reload := model.PricesOn(prices, day)
		s.stability.change[day], s.stability.reload[day] = s.scaled(change), s.scaled(reload)
	}
	slots := make(map[string]int, len(plan.Routes))
	for i, given := range plan.Routes {
		slots[given.ID] = i
	}
	for _, before := range previous {
		if change, reload := model.PricesOn(prices, before.Day); change == 0 && reload == 0 {
			continue
		}
		index, present := slots[before.ID]
		if !present {
			index = len(s.routes)
			s.grow(1)
		}
		s.routes[index].anchor, s.taken[index] = s.newAnchor(before), true
		s.stability.anchored = append(s.stability.anchored, slot(index))
	}
	for i := range s.routes {
		s.routes[i].penalty = s.penaltyOf(&s.routes[i].truck, s.routes[i].anchor)
	}
}

func (s *State) newAnchor(before model.Route) *anchor {
	change, _ := model.PricesOn(s.stability.given, before.Day)
	a := &anchor{given: before, truck: s.newTruck(), change: s.scaled(change)}
	if len(model.CheckRoute(s.instance, before)) > 0 {
		before, a.loadLost = before.Clone(), true
		for i := range before.Stops {
			before.Stops[i].Load = nil
		}
		if len(model.CheckRoute(s.instance, before)) > 0 {
			return a
		}
	}
	a.loadLost = !s.decode(before, &a.truck) || a.loadLost
	return a
}

// penaltyOf is the incremental twin of model.Stability.ChangeCost.
func (s *State) penaltyOf(t *truck, a *anchor) int64 {
	var change int64
	if t.size > 0 {
		change = s.stability.change[t.day]
	}
	switch {
	case a == nil:
		return change
	case t.size == 0 || !t.equals(&a.path):
		return max(change, a.change)
	case a.loadLost || !s.sameTruck(t, &a.truck):
		return s.stability.reload[t.day]
	}
	return 0
}

// rests draws whether no move starts from a route in this step. One that is still as the previous plan
// had it mostly does, since few moves gain enough to pay its price.
func (p *Part) rests(index slot) bool {
	const leastPrice, stepsPerTurn = 0.1, 8
	r := &p.routes[index]
	price := min(p.stability.change[r.day], p.stability.reload[r.day])
	return r.anchor != nil && r.penalty == 0 && price > p.trucks(leastPrice) && !p.random.oneIn(stepsPerTurn)
}
