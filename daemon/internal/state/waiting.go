package state

import (
	"cmp"

	"github.com/backhaul/backhaul/events"
)

// Names are the things that an event speaks of. Those that it does not are empty.
type Names struct{ Site, Commodity, Route, Vehicle string }

// NamesOf returns what an input event speaks of.
func NamesOf(data events.Payload) Names {
	switch data := data.(type) {
	case events.Site:
		return Names{Site: data.Code}
	case events.Commodity:
		return Names{Commodity: data.Code}
	case events.Calendar:
		return Names{Site: data.Site}
	case events.Vehicle:
		return Names{Vehicle: data.Code}
	case events.Stacking:
		return Names{Vehicle: data.Vehicle, Commodity: data.Commodity}
	case events.Fleet:
		return Names{Site: data.Depot, Vehicle: data.Vehicle}
	case events.Dock:
		return Names{Site: data.Site}
	case events.Lanes:
		return Names{Site: data.From}
	case events.Usage:
		return Names{Site: data.Site, Commodity: data.Commodity}
	case events.Demand:
		return Names{Site: data.Site, Commodity: data.Commodity}
	case events.Release:
		return Names{Site: data.Site, Commodity: data.Commodity}
	case events.Limit:
		return Names{Site: data.Site, Commodity: data.Commodity}
	case events.Inventory:
		return Names{Site: data.Site, Commodity: data.Commodity}
	case events.Dispatched:
		return Names{Route: data.Route, Site: data.Depot}
	case events.Edited:
		return Names{Route: data.Route}
	case events.Delivered:
		return Names{Route: data.Route, Site: data.Site}
	case events.Cancelled:
		return Names{Route: data.Route}
	case events.Pinned:
		return Names{Route: data.Route}
	}
	return Names{}
}

// Unknown keeps the names that nothing has defined.
func (s *State) Unknown(names Names) Names {
	if _, known := s.Sites[names.Site]; known {
		names.Site = ""
	}
	if _, known := s.Commodities[names.Commodity]; known {
		names.Commodity = ""
	}
	if names.Route != "" && s.knowsRoute(names.Route) {
		names.Route = ""
	}
	if _, known := s.Vehicles[names.Vehicle]; known {
		names.Vehicle = ""
	}
	return names
}

func (s *State) knowsRoute(id string) bool {
	if _, published := s.Trucks[id]; published || s.Reports[id].statesTruck() {
		return true
	}
	_, proposed := s.Proposal.route(id)
	return proposed
}

// Awaited says in words which of some unknown names an event waits for first. It is empty for none.
func (n Names) Awaited() string {
	say := func(kind, name string) string {
		if name == "" {
			return ""
		}
		return "waits for " + kind + " " + name
	}
	return cmp.Or(say("route", n.Route), say("site", n.Site), say("commodity", n.Commodity), say("vehicle type", n.Vehicle))
}

// Waiting finds the events that would count if the things they name were defined, by position.
func (s *State) Waiting() map[uint64]Names {
	waiting := map[uint64]Names{}
	s.EachStatement(func(names Names) bool { return s.Unknown(names) != Names{} }, func(names Names, stamp Stamp) {
		waiting[stamp.Position] = s.Unknown(names)
	})
	return waiting
}
