package state

import (
	"maps"
	"slices"

	"github.com/backhaul/backhaul/events"
)

// provisionalKept bounds the copies of the trucks that a long series of plans ahead would need.
const provisionalKept = 8

// Provisional is a plan for another day than today, which may have been a typing error. It holds what
// was in force before, so that the plan can be set aside.
type Provisional struct {
	Date   events.Date
	Before Published
	Trucks map[string]Truck
}

// Basis is what a plan for some date builds on. That is the plan in force, unless the date shows that
// this plan or the new one is for a wrong date.
type Basis struct {
	// State shares its maps with the original, and must not be changed. Its latest plan is the predecessor.
	*State
	// Trial says that the new plan must not come into force.
	Trial bool
	// SetAside is the first date of the provisional plans that no longer count, or zero.
	SetAside events.Date
	// Announced holds the routes as those plans last published them.
	Announced map[string]events.Route
}

// Basis finds what a plan for a date builds on.
func (s *State) Basis(date events.Date, rules Execution) Basis {
	if rules.Version < 2 || len(s.Plans) == 0 {
		return Basis{State: s}
	}
	basis := Basis{State: new(*s)}
	for basis.lastWasMistyped(date, rules.Today) {
		basis.setAsideLast()
	}
	if basis.SetAside != 0 {
		basis.keepFacts(s, rules.Today)
	}
	latest := basis.Latest()
	switch {
	case latest.ID == "":
	case date < rules.Today:
		// A past date only continues a series of past dates, or fills in the next one that was missed.
		basis.Trial = date < latest.Date || !latest.Backdated && date != latest.Date+1
	case s.Trial.Plan.ID != "" && date == s.Trial.Plan.Date+1:
		basis.adopt(s.Trial)
	default:
		basis.Trial = date >= max(latest.Date, rules.UsualDate())+events.Date(max(latest.Days, 2))
	}
	if basis.Trial {
		return Basis{State: s, Trial: true}
	}
	return basis
}

func (b *Basis) lastWasMistyped(date, today events.Date) bool {
	if len(b.Provisional) == 0 {
		return false
	}
	last, latest := b.Provisional[len(b.Provisional)-1], b.Latest()
	first := last.Before.ID == ""
	if date < latest.Date {
		skippedDays := !first && last.Date > last.Before.Date+1
		return latest.Date > today || skippedDays
	}
	// A single plan for the past is no history, so its trucks did not leave.
	return first && latest.Backdated && date >= today && date > latest.Date+1
}

func (b *Basis) setAsideLast() {
	last := b.Provisional[len(b.Provisional)-1]
	b.Provisional = b.Provisional[:len(b.Provisional)-1]
	b.SetAside, b.Trucks, b.Plans = last.Date, maps.Clone(last.Trucks), []Published{last.Before}
}

// keepFacts carries over what setting plans aside cannot undo: the trucks that have left, and the
// routes that consumers were told of.
func (b *Basis) keepFacts(current *State, today events.Date) {
	b.Announced = map[string]events.Route{}
	for id, truck := range b.Trucks {
		switch _, kept := current.Trucks[id]; {
		case kept:
		case truck.Route.Date < current.Settled:
			delete(b.Trucks, id)
		default:
			truck.Route.Change = events.RouteWithdrawn
			b.Announced[id] = truck.Route
		}
	}
	for id, truck := range current.Trucks {
		_, known := b.Trucks[id]
		if current.Reports[id].Left() || truck.Route.Date < today && !current.Latest().Backdated {
			put(&b.Trucks, id, truck)
			continue
		}
		if !known {
			withdrawn := Truck{truck.Route, b.Latest().Seen}
			withdrawn.Route.Change = events.RouteWithdrawn
			put(&b.Trucks, id, withdrawn)
		}
		if !known || truck.Route.Plan != b.Trucks[id].Route.Plan {
			b.Announced[id] = truck.Route
		}
	}
}

// adopt puts a trial in force, because the plan for the day after it shows that its date was meant.
func (b *Basis) adopt(trial Unannounced) {
	b.remember(trial.Plan.Date)
	b.Trucks = maps.Clone(b.Trucks)
	b.applyRoutes(trial.Plan, trial.Routes)
	trial.Plan.Trial = false
	b.Plans = []Published{trial.Plan}
}

// remember saves what is in force before a provisional plan. Plans for one date are set aside together.
func (s *State) remember(date events.Date) {
	if n := len(s.Provisional); n == 0 || s.Provisional[n-1].Date != date {
		s.Provisional = append(slices.Clone(s.Provisional), Provisional{date, s.Latest(), maps.Clone(s.Trucks)})
	}
}

// buildOn makes a plan's basis the state, just before the plan is applied.
func (s *State) buildOn(basis Basis, date events.Date, rules Execution) {
	if date >= rules.Today && date <= rules.UsualDate() {
		s.Trucks, s.Provisional = basis.Trucks, nil
		return
	}
	basis.remember(date)
	s.Trucks = basis.Trucks
	s.Provisional = slices.DeleteFunc(basis.Provisional, func(p Provisional) bool { return p.Date <= rules.Today && p.Date != date })
	if len(s.Provisional) > provisionalKept {
		s.Provisional = slices.Delete(s.Provisional, 1, 2)
	}
}
