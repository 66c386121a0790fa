package state

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/backhaul/backhaul/events"
)

func TestSeriesAgreesWithAMapOfDays(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		var series Series
		newest := map[events.Date]Fact[int64]{}
		for i := range 12 {
			span := Span{Stamp: Stamp{UnixNano: 1 + random.Int64N(6), ID: fmt.Sprint(i)}, Start: events.Date(random.IntN(15))}
			for day := range events.Date(1 + random.IntN(8)) {
				span.Quantities = append(span.Quantities, random.Int64())
				fact := newest[span.Start+day]
				fact.offer(span.Stamp, span.Quantities[day])
				newest[span.Start+day] = fact
			}
			series.offer(span)
		}
		for date := range events.Date(25) {
			if got, span := series.At(date); got != newest[date].Value || (span != nil) != newest[date].Known() {
				t.Fatalf("seed %d, day %d: got %d, want %+v", seed, date, got, newest[date])
			}
		}
	}
}

func TestStateStopsGrowingAndKeepsItsBalance(t *testing.T) {
	const first = events.Date(20_000)
	s, rules := &State{}, Execution{AssumeDeparted: true}
	apply := func(date events.Date, data events.Payload) {
		s.Position++
		s.ApplyEvent(s.Position, events.New("erp", fmt.Sprint(s.Position), date.Time(), data))
	}
	apply(first, events.Site{Code: "D", Kind: events.Depot})
	for date := first; date < first+200; date++ {
		apply(date, events.Release{Site: "D", Commodity: "box", Start: date, Quantities: []int64{5, 5}})
		apply(date, events.Pinned{Route: "unknown " + date.String()})
		stops := []events.Stop{{Site: "C", Date: date + 2, Load: []events.Item{{Commodity: "box", Quantity: 3}}}}
		plan := Published{Plan: events.Plan{Date: date}, Published: date.Time().Add(time.Hour)}
		s.ApplyPlan(plan, []events.Route{{ID: date.String(), Date: date, Depot: "D", Stops: stops}}, rules)
	}
	stock := s.Stocks["D"]["box"]
	if largest := max(len(stock.Release), len(s.Trucks), len(s.Reports)); largest > MemoryDays+3 {
		t.Errorf("%d spans, %d trucks and %d reports are held", len(stock.Release), len(s.Trucks), len(s.Reports))
	}
	moves := Traffic(s.Journeys(first+200, rules))[Key{"D", "box"}]
	if got := stock.Opening(events.Depot, moves, first+200).Level; got != 200*(5-3) {
		t.Errorf("the depot holds %d", got)
	}
}
