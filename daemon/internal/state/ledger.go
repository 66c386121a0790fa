package state

import "github.com/backhaul/backhaul/events"

// Key names one commodity at one site.
type Key struct{ Site, Commodity string }

// Move is what trucks take away and bring on one day.
type Move struct{ Out, In int64 }

// Moves holds one stock's traffic by day.
type Moves map[events.Date]Move

// Traffic adds the journeys up by stock and day.
func Traffic(journeys []Journey) map[Key]Moves {
	traffic := map[Key]Moves{}
	add := func(key Key, date events.Date, out, in int64) {
		if traffic[key] == nil {
			traffic[key] = Moves{}
		}
		move := traffic[key][date]
		traffic[key][date] = Move{move.Out + out, move.In + in}
	}
	for _, journey := range journeys {
		for _, call := range journey.Calls {
			for _, item := range call.Loaded {
				add(Key{journey.Depot, item.Commodity}, journey.Date, item.Quantity, 0)
			}
			for _, item := range call.Received {
				add(Key{call.Site, item.Commodity}, call.Date, 0, item.Quantity)
			}
		}
	}
	return traffic
}

// Balance is a stock's level at the start of a day.
type Balance struct {
	Date  events.Date
	Level int64
	// Counted says that the level goes back to a count, not to an assumed zero.
	Counted bool
	// Overdrawn is what trucks have taken since then beyond what was thought to be there.
	Overdrawn int64
	// Remainder is the fraction of a unit that forecasts have added up to since then.
	Remainder events.Decimal
}

// Flow returns the demand of a customer, or the release of a depot.
func (s *Stock) Flow(kind string) Series {
	if kind == events.Depot {
		return s.Release
	}
	return s.Demand
}

// LastCount returns the latest count up to and including a day, if any.
func (s *Stock) LastCount(date events.Date) *Span {
	if counts := s.Counts.Touching(0, date+1); len(counts) > 0 {
		return &counts[len(counts)-1]
	}
	return nil
}

// Opening moves the last count forward to the start of a day.
func (s *Stock) Opening(kind string, moves Moves, date events.Date) Balance {
	return s.Forward(s.origin(kind, moves, date), kind, moves, date)
}

func (s *Stock) origin(kind string, moves Moves, date events.Date) Balance {
	if count := s.LastCount(date); count != nil {
		return Balance{Date: count.Start, Level: count.Quantities[0], Counted: true}
	}
	if s.Carried.Date != 0 {
		return s.Carried
	}
	if flow := s.Flow(kind); len(flow) > 0 {
		date = min(date, flow[0].Start)
	}
	for moved := range moves {
		date = min(date, moved)
	}
	return Balance{Date: date}
}

// Forward plays days as the planner's model does: releases and demands in the morning, then
// departures, then arrivals. Unmet demand is lost.
func (s *Stock) Forward(balance Balance, kind string, moves Moves, date events.Date) Balance {
	flow := s.Flow(kind)
	for ; balance.Date < date; balance.Date++ {
		quantity, _ := flow.WholeUnits(balance.Date, &balance.Remainder)
		if kind != events.Depot {
			quantity = -min(quantity, balance.Level)
		}
		move := moves[balance.Date]
		left := balance.Level + quantity - move.Out
		balance.Overdrawn += max(0, -left)
		balance.Level = max(0, left) + move.In
	}
	return balance
}

// settle replaces the history before a day by balances, so that the state's size follows the
// network's and not the journal's.
func (s *State) settle(line, today events.Date, rules Execution) {
	if line <= s.Settled {
		return
	}
	s.Settled = line
	journeys := s.Journeys(today, rules)
	traffic := Traffic(journeys)
	for site, stocks := range s.Stocks {
		for commodity, stock := range stocks {
			kind := s.Sites[site].Value.Kind
			if kind == "" && len(stock.Release) > 0 {
				kind = events.Depot
			}
			stock.Carried = stock.Opening(kind, traffic[Key{site, commodity}], line)
			stock.Carried.Overdrawn = 0
			for _, series := range []*Series{&stock.Demand, &stock.Release, &stock.Limit, &stock.Counts} {
				series.forgetBefore(line)
			}
		}
	}
	s.forgetTrucks(line, journeys)
	s.forgetLimitsBefore(line)
}

func (s *State) forgetTrucks(line events.Date, journeys []Journey) {
	ends := make(map[string]events.Date, len(journeys))
	for _, journey := range journeys {
		ends[journey.Route] = journey.End()
	}
	for id, truck := range s.Trucks {
		if max(ends[id], truck.Route.Date) < line {
			delete(s.Trucks, id)
			delete(s.Reports, id)
		}
	}
	for id, report := range s.Reports {
		_, current := s.Trucks[id]
		current = current || ends[id] >= line
		for _, stamp := range report.stamps() {
			current = current || events.DateOf(stamp.Time()) >= line
		}
		if !current {
			delete(s.Reports, id)
		}
	}
}
