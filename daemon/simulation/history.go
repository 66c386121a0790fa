package simulation

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/daemon/internal/follower"
	"github.com/backhaul/backhaul/daemon/internal/lookback"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// History is a journal's nights, with what really happened on their days.
type History struct {
	log       daemon.Log
	nights    []night
	retracted map[state.EventName]bool
	// flows holds each stock's demand or release, on the days that restated quantities or counts show.
	flows map[events.Date]map[state.Key]int64
	kinds map[string]string
}

// night is the first plan that was searched for a date.
type night struct {
	date    events.Date
	started time.Time
	seen    uint64
	rules   state.Execution
}

// ReadHistory reads a journal, which Replay then reads again.
func ReadHistory(ctx context.Context, log daemon.Log) (*History, error) {
	h := &History{log: log, flows: map[events.Date]map[state.Key]int64{}, kinds: map[string]string{}}
	if err := log.Scan(0, follower.End, h.noteNight); err != nil {
		return nil, err
	}
	if len(h.nights) < 2 {
		return nil, errors.New("the journal needs plans for at least two dates")
	}
	last := h.nights[len(h.nights)-1]
	for from := h.nights[0].date; from < last.date; from += lookback.SpanDays {
		// The last span sees the whole journal, and so every retraction.
		seen, later := uint64(follower.End), last
		if i := slices.IndexFunc(h.nights, func(n night) bool { return n.date >= from+lookback.SpanDays+lookback.ReportDays }); i >= 0 {
			seen, later = h.nights[i].seen, h.nights[i]
		}
		then, err := follower.Replay(ctx, log, seen)
		if err != nil {
			return nil, err
		}
		h.noteFlows(then, from, min(later.date, from+lookback.SpanDays+lookback.ReportDays), later.rules)
	}
	return h, nil
}

// noteNight lets a plan for an earlier date set the later ones aside, as the daemon does.
func (h *History) noteNight(stored store.Record) error {
	if stored.Kind != daemon.KindPlan {
		return nil
	}
	plan, err := record.Decode[record.Plan](stored)
	if err != nil || plan.Trial || plan.Amends != "" {
		return err
	}
	h.nights = slices.DeleteFunc(h.nights, func(n night) bool { return n.date > plan.Date })
	if len(h.nights) == 0 || h.nights[len(h.nights)-1].date < plan.Date {
		h.nights = append(h.nights, night{plan.Date, plan.Run.Started, plan.Seen, plan.Run.Rules.Execution})
	}
	return nil
}

func (h *History) noteFlows(then *state.State, from, today events.Date, rules state.Execution) {
	hindsight := lookback.NewHindsight(then, today, rules)
	h.retracted = then.Retracted
	for date := from; date < min(from+lookback.SpanDays, today); date++ {
		h.flows[date] = map[state.Key]int64{}
		for site, stocks := range then.Stocks {
			h.kinds[site] = then.Sites[site].Value.Kind
			for commodity := range stocks {
				key := state.Key{Site: site, Commodity: commodity}
				if flow := hindsight.Flow(key, date); flow.Observed {
					h.flows[date][key] = flow.Actual
				}
			}
		}
	}
}
