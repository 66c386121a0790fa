package daemon

import (
	"cmp"
	"strings"

	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

const (
	// reviewedSites bounds the networks whose master data is reviewed in receipts. A cut grows with
	// the square of the sites.
	reviewedSites = 2000
	// warningsPerReceipt keeps an event that touches the whole network from getting a page of text.
	warningsPerReceipt = 3
)

// These warn of retractions, and appear only in receipts.
const (
	warnRetracted    = "retracted"
	warnUnknownEvent = "unknown-event"
)

// warn adds a warning. The receipt's kind of warning is that of the first.
func (r *Receipt) warn(kind, detail string) {
	r.Warning = cmp.Or(r.Warning, kind)
	r.addReason(kind + ": " + detail)
}

func (r *Receipt) addReason(reason string) {
	if r.Reason != "" {
		r.Reason += "; "
	}
	r.Reason += reason
}

// reviewEvents completes the receipts from the state that the batch has led to.
func (in *ingestion) reviewEvents(s *state.State) error {
	now := in.daemon.now()
	for i, event := range in.decoded {
		receipt := &in.receipts[i]
		switch {
		case receipt.Outcome == Rejected:
		case s.IsRetracted(event):
			receipt.warn(warnRetracted, "this id has been retracted, so the event has no effect; send it under a new id")
		case receipt.Outcome == Duplicate:
		case event.Type == events.TypeRetraction:
			if err := in.reviewRetraction(receipt, state.NamedBy(event.Data)); err != nil {
				return err
			}
		default:
			if awaited := s.Unknown(state.NamesOf(event.Data)).Awaited(); awaited != "" {
				receipt.Outcome = Waiting
				receipt.addReason(awaited)
			}
			if notice, found := s.Review(receipt.Position, event, now); found {
				receipt.warn(notice.Kind, notice.Detail)
			}
		}
	}
	return nil
}

func (in *ingestion) reviewRetraction(receipt *Receipt, names []state.EventName) error {
	entries := make([]store.Entry, len(names))
	for i, name := range names {
		entries[i] = store.Entry{Kind: KindEvent, Source: name.Source, ID: name.ID}
	}
	found, err := in.daemon.store.FindAll(entries)
	for i, stored := range found {
		label := state.Stamp{Source: names[i].Source, ID: names[i].ID}.Label()
		if stored.Seq == 0 {
			receipt.warn(warnUnknownEvent, label+" is not in the journal; it will have no effect if it comes")
			break
		}
		if target, _ := events.Decode(stored.Data); target.Type == events.TypeRetraction {
			receipt.warn(warnUnknownEvent, label+" is a retraction, which cannot be taken back; send its events again under new ids")
			break
		}
	}
	return err
}

// causes lists the types of event that can bring about each warning on master data.
var causes = map[string][]string{
	string(explain.DoesNotFit):         {events.TypeCommodity, events.TypeStacking, events.TypeDock, events.TypeVehicle, events.TypeTariff},
	string(explain.TooHeavy):           {events.TypeCommodity, events.TypeDock, events.TypeVehicle, events.TypeTariff},
	string(explain.NoVehicle):          {events.TypeDock, events.TypeVehicle},
	horizon.WarnUnknownVehicle:         {events.TypeDock},
	horizon.WarnUnusedTransport:        {events.TypeFleet, events.TypeVehicle},
	string(explain.NoShortageCost):     {events.TypeUsage, events.TypeDemand},
	string(explain.Unreachable):        {events.TypeSite, events.TypeCalendar, events.TypeLanes, events.TypeVehicle, events.TypeBans},
	string(explain.SuspectCoordinates): {events.TypeSite},
	horizon.WarnSuspectUnits:           {events.TypeTariff, events.TypeVehicle, events.TypeCommodity},
	horizon.WarnClosedDestination:      {events.TypeSite, events.TypeCalendar},
}

// reviewNetwork gives each warning on master data to the first event of the batch that may have caused it.
func (in *ingestion) reviewNetwork(s *state.State) {
	if !in.batch.Review || len(s.Sites) > reviewedSites {
		return
	}
	type subject struct{ eventType, site, commodity string }
	firsts := map[subject]int{}
	for i := range in.accepted() {
		event, names := in.decoded[i], state.NamesOf(in.decoded[i].Data)
		key := subject{event.Type, names.Site, names.Commodity}
		if _, taken := firsts[key]; !taken && mayBreakNetwork(s, event) {
			firsts[key] = i
		}
	}
	if len(firsts) == 0 {
		return
	}
	cut, err := in.daemon.currentCut(s, in.daemon.now())
	if err != nil {
		return // The network is not complete yet.
	}
	given := map[int]int{}
	for _, warning := range cut.Warnings {
		var candidates []int
		for _, eventType := range causes[warning.Kind] {
			for _, key := range []subject{
				{eventType, warning.Site, warning.Commodity}, {eventType, warning.Site, ""}, {eventType, "", warning.Commodity}, {eventType, "", ""},
			} {
				if i, found := firsts[key]; found {
					candidates = append(candidates, i)
				}
			}
		}
		if len(candidates) > 0 && given[candidates[0]] < warningsPerReceipt {
			given[candidates[0]]++
			about := strings.Join(strings.Fields(warning.Route+" "+warning.Site+" "+warning.Commodity), " ")
			in.receipts[candidates[0]].warn(warning.Kind, strings.TrimPrefix(about+": "+warning.Detail, ": "))
		}
	}
}

// mayBreakNetwork spares the daily forecasts and reports the cost of a cut.
func mayBreakNetwork(s *state.State, event events.Event) bool {
	switch data := event.Data.(type) {
	case events.Demand:
		stock := s.Stocks[data.Site][data.Commodity]
		return stock != nil && stock.Usage.Known() && stock.Usage.Value.ShortageCost == 0
	case events.Tariff, events.Commodity, events.Site, events.Usage, events.Lanes, events.Calendar,
		events.Vehicle, events.Stacking, events.Fleet, events.Dock, events.Bans:
		return true
	}
	return false
}

// log writes one line for each kind of trouble in the batch.
func (in *ingestion) log() {
	logged := map[string]bool{}
	for i, receipt := range in.receipts {
		if receipt.Outcome != Rejected && receipt.Warning == "" || logged[receipt.Warning] {
			continue
		}
		logged[receipt.Warning] = true
		switch receipt.Warning {
		case "":
			in.daemon.log.Warn("event rejected (the first of its batch)", "origin", in.batch.Inputs[i].Origin, "id", receipt.ID, "reason", receipt.Reason)
		case state.EventAhead:
			in.daemon.log.Warn("event from the future", "source", receipt.Source, "id", receipt.ID, "event_time", in.decoded[i].Time)
		default:
			in.daemon.log.Warn("event warned of (the first of its batch)", "source", receipt.Source, "id", receipt.ID, "reason", receipt.Reason)
		}
	}
}
