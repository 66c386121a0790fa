package simulation

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// replayBatch bounds the events that are held in memory.
const replayBatch = 5000

type replayer struct {
	simulator
	history *History
	// counted holds the stocks whose count a plan has used. Later counts show the real trucks, not the replay's.
	counted map[state.Key]bool
	// loaded is the first day whose trucks have not left.
	loaded events.Date
}

// Replay plans a history's nights again under other settings, from the same master data and forecasts, and
// reports what would have been paid. Of the options, it uses the settings, the solver and the time.
func (h *History) Replay(ctx context.Context, options Options) (_ *daemon.LookBack, err error) {
	// The replay's trucks leave and arrive as planned, with what their depots really had.
	options.Settings.AssumeDeparted, options.Settings.OverdueDays = true, 0
	r := &replayer{simulator: simulator{options: options, now: h.nights[0].started, source: "backhaul/replay"}, history: h, counted: map[state.Key]bool{}, loaded: h.nights[0].date}
	closeDaemon, err := r.open()
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, closeDaemon()) }()
	var seen uint64
	for _, night := range h.nights {
		if err := r.replayNight(ctx, seen, night); err != nil {
			return nil, fmt.Errorf("%s: %w", night.date, err)
		}
		seen = night.seen
	}
	return r.daemon.LookBack(ctx, h.nights[0].date, r.loaded-1)
}

func (r *replayer) replayNight(ctx context.Context, after uint64, night night) (err error) {
	r.now = night.started
	if err := r.copyEvents(ctx, after, night.seen); err != nil {
		return err
	}
	if r.last != nil {
		if err := r.playDays(ctx, night.date); err != nil {
			return err
		}
	}
	r.last, err = r.daemon.PlanNow(ctx, daemon.Request{Date: night.date, Time: r.options.Time})
	return err
}

// copyEvents leaves out what speaks of the real trucks, or follows from them.
func (r *replayer) copyEvents(ctx context.Context, after, through uint64) error {
	var batch daemon.Batch
	flush := func() error {
		_, err := r.daemon.Ingest(ctx, batch)
		batch.Inputs = nil
		return err
	}
	counted := map[state.Key]bool{}
	err := r.history.log.Scan(after, through, func(stored store.Record) error {
		if stored.Kind != daemon.KindEvent || r.history.retracted[state.EventName{Source: stored.Source, ID: stored.ID}] {
			return nil
		}
		event, err := events.Decode(stored.Data)
		names := state.NamesOf(event.Data)
		stock, isCount := state.Key{Site: names.Site, Commodity: names.Commodity}, event.Type == events.TypeInventory
		if err != nil || names.Route != "" || event.Type == events.TypeRetraction || isCount && r.counted[stock] {
			return err
		}
		if isCount {
			counted[stock] = true
		}
		if batch.Inputs = append(batch.Inputs, daemon.Input{Data: slices.Clone(stored.Data)}); len(batch.Inputs) == replayBatch {
			return flush()
		}
		return nil
	})
	maps.Copy(r.counted, counted)
	return errors.Join(err, flush())
}

// playDays sends the real flows of the days before a date, and loads their trucks from the real stock.
func (r *replayer) playDays(ctx context.Context, until events.Date) error {
	problem, err := r.daemon.Problem(ctx, r.last.ID)
	if err != nil {
		return err
	}
	var reports []events.Payload
	in, held := problem.Instance, map[state.Key]int64{}
	for ; r.loaded < until; r.loaded++ {
		flows := r.history.flows[r.loaded]
		for _, depot := range in.Depots {
			for m, stock := range depot.Stocks {
				key := state.Key{Site: depot.Code, Commodity: in.Commodities[m].Code}
				release, known := flows[key]
				if day := int(r.loaded - r.last.Date); !known && day < in.Days {
					release = stock.Flow.At(day)
				}
				if r.loaded == r.last.Date {
					held[key] = stock.Initial
				}
				held[key] += release
			}
		}
		for _, truck := range r.last.Trucks[:r.last.Routes] {
			if truck.Date == r.loaded {
				reports = append(reports, loadFrom(held, truck))
			}
		}
		reports = append(reports, r.history.restatements(r.loaded)...)
	}
	// The history also has the flows of stocks that were declared on a later night.
	return r.send(ctx, reports, daemon.Waiting)
}

func loadFrom(held map[state.Key]int64, truck events.Route) events.Payload {
	report, total := events.Dispatched{Route: truck.ID}, int64(0)
	for _, stop := range truck.Stops {
		stop.Load = slices.Clone(stop.Load)
		for i, item := range stop.Load {
			key := state.Key{Site: truck.Depot, Commodity: item.Commodity}
			taken := min(item.Quantity, held[key])
			stop.Load[i].Quantity, held[key], total = taken, held[key]-taken, total+taken
		}
		report.Stops = append(report.Stops, stop)
	}
	if total == 0 {
		return events.Cancelled{Route: truck.ID, Reason: "nothing to load"}
	}
	return report
}

func (h *History) restatements(date events.Date) (payloads []events.Payload) {
	for key, quantity := range h.flows[date] {
		forecast := events.Forecast{Site: key.Site, Commodity: key.Commodity, Start: date, Quantities: []int64{quantity}}
		switch h.kinds[key.Site] {
		case events.Depot:
			payloads = append(payloads, events.Release(forecast))
		case events.Customer:
			payloads = append(payloads, events.Demand(forecast))
		}
	}
	return payloads
}
