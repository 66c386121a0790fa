package state

import "github.com/backhaul/backhaul/events"

// EventName identifies an event.
type EventName struct{ Source, ID string }

// NamedBy lists the events that a retraction takes back. For other data it is empty.
func NamedBy(data events.Payload) (names []EventName) {
	retraction, _ := data.(events.Retraction)
	for _, id := range retraction.IDs {
		names = append(names, EventName{retraction.Source, id})
	}
	return names
}

// Retract makes the fold pass over some events from now on.
func (s *State) Retract(names []EventName) {
	if s.Retracted == nil && len(names) > 0 {
		s.Retracted = map[EventName]bool{}
	}
	for _, name := range names {
		s.Retracted[name] = true
	}
}

// IsRetracted reports whether an event has been taken back.
func (s *State) IsRetracted(event events.Event) bool {
	return event.Type != events.TypeRetraction && s.Retracted[EventName{event.Source, event.ID}]
}
