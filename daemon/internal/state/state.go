// Package state folds the journal into what is known now. The fold is pure, and what it makes of
// input events does not depend on their order.
package state

import (
	"cmp"
	"fmt"
	"strings"
	"time"

	"github.com/backhaul/backhaul/events"
)

// State is the fold of the journal up to Position.
type State struct {
	Position uint64
	// Began is the time of the first record.
	Began time.Time
	Inputs
	Decisions
	Accepted, Rejected uint64
	// Gaps are the latest losses of input.
	Gaps []Gap
	// Retracted names the events that the fold passes over.
	Retracted map[EventName]bool
	// Notices are about the input since the plan in force.
	Notices []Notice
}

// Inputs holds the newest statement on everything that producers speak of, whether or not the
// sites, commodities and routes that they name are known yet.
type Inputs struct {
	Tariff      Fact[events.Tariff]
	Sites       map[string]Fact[events.Site]
	Commodities map[string]Fact[events.Commodity]
	Calendars   map[string]Fact[events.Calendar]
	// Lanes are by origin, oldest first. A destination is in only one of an origin's facts.
	Lanes map[string][]Fact[events.Lanes]
	// Stocks are by site, then commodity.
	Stocks map[string]map[string]*Stock
	// Reports are by route.
	Reports map[string]*Report
	Transport
}

// Stamp names the event behind a fact.
type Stamp struct {
	// UnixNano is the producer's time. It is zero where no event has spoken.
	UnixNano   int64
	ID, Source string
	// Position depends on the order of arrival, so it is no part of the state's hash.
	Position uint64 `json:"-"`
}

func stampOf(position uint64, event events.Event) Stamp {
	return Stamp{event.Time.UnixNano(), event.ID, intern(event.Source), position}
}

// Label names the event for a person who wants to find or retract it.
func (s Stamp) Label() string {
	if s.Position == 0 {
		return fmt.Sprintf("event %s from %s", s.ID, s.Source)
	}
	return fmt.Sprintf("event %s from %s (record %d)", s.ID, s.Source, s.Position)
}

// Known reports whether there is an event behind the stamp.
func (s Stamp) Known() bool { return s.UnixNano != 0 }

// Time returns the producer's time.
func (s Stamp) Time() time.Time { return time.Unix(0, s.UnixNano).UTC() }

func (s Stamp) compare(other Stamp) int {
	if s.UnixNano != other.UnixNano {
		return cmp.Compare(s.UnixNano, other.UnixNano)
	}
	return cmp.Or(strings.Compare(s.ID, other.ID), strings.Compare(s.Source, other.Source))
}

// Fact is the newest statement about one thing.
type Fact[T any] struct {
	Stamp
	Value T
}

func (f *Fact[T]) offer(stamp Stamp, value T) {
	if stamp.compare(f.Stamp) > 0 {
		*f = Fact[T]{stamp, value}
	}
}

func offerTo[T any](facts *map[string]Fact[T], key string, stamp Stamp, value T) {
	fact := (*facts)[key]
	fact.offer(stamp, value)
	put(facts, key, fact)
}

// put makes maps on demand, so that the zero State is ready for use.
func put[T any](entries *map[string]T, key string, value T) {
	if *entries == nil {
		*entries = map[string]T{}
	}
	(*entries)[key] = value
}

// Stock is all that is known of one commodity at one site.
type Stock struct {
	Usage                          Fact[events.Usage]
	Demand, Release, Limit, Counts Series
	// Carried is the level on the day up to which history has been settled.
	Carried Balance `json:"-"`
	// Vintages holds the forecasts that the latest plans were made on, oldest first.
	Vintages []Vintage `json:"-"`
}

// ApplyEvent folds one input event in. A retraction only bars the events still to come; to undo those
// before it, the journal must be folded again.
func (s *State) ApplyEvent(position uint64, event events.Event) {
	s.Accepted++
	if s.IsRetracted(event) {
		return
	}
	stamp := stampOf(position, event)
	switch data := event.Data.(type) {
	case events.Retraction:
		s.Retract(NamedBy(data))
	case events.Tariff:
		s.Tariff.offer(stamp, data)
	case events.Site:
		data.Kind = strings.ToLower(data.Kind)
		offerTo(&s.Sites, data.Code, stamp, data)
	case events.Commodity:
		offerTo(&s.Commodities, data.Code, stamp, data)
	case events.Calendar:
		offerTo(&s.Calendars, data.Site, stamp, data)
	case events.Vehicle, events.Stacking, events.Fleet, events.Dock, events.Bans:
		s.applyTransport(stamp, data)
	case events.Lanes:
		put(&s.Lanes, data.From, mergeLanes(s.Lanes[data.From], Fact[events.Lanes]{stamp, data}))
	case events.Usage:
		s.stock(data.Site, data.Commodity).Usage.offer(stamp, data)
	case events.Demand:
		s.stock(data.Site, data.Commodity).Demand.offer(s.span(stamp, events.Forecast(data)))
	case events.Release:
		s.stock(data.Site, data.Commodity).Release.offer(s.span(stamp, events.Forecast(data)))
	case events.Limit:
		s.stock(data.Site, data.Commodity).Limit.offer(s.span(stamp, events.Forecast(data)))
	case events.Inventory:
		count := events.Forecast{Start: data.Date, Quantities: []int64{data.Quantity}}
		s.stock(data.Site, data.Commodity).Counts.offer(s.span(stamp, count))
	default:
		s.applyReport(stamp, data)
	}
}

func (s *State) span(stamp Stamp, forecast events.Forecast) Span {
	span := Span{stamp, forecast.Start, forecast.Quantities, forecast.ErrorPercent, forecast.ExactQuantities}
	return span.between(s.Settled, span.End())
}

func (s *State) stock(site, commodity string) *Stock {
	stocks := s.Stocks[site]
	stock := stocks[commodity]
	if stock == nil {
		stock = &Stock{}
		put(&stocks, commodity, stock)
		put(&s.Stocks, site, stocks)
	}
	return stock
}
