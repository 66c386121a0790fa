package horizon

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
)

// reviewInput doubts the input for one horizon after a loss, by when the lost forecasts have run out.
func (c *cutter) reviewInput() {
	for _, gap := range c.state.Gaps {
		if c.now.Before(gap.Time.AddDate(0, 0, c.Instance.Days)) {
			c.warn(WarnIncomplete, events.Warning{}, "on %s: %s", events.DateOf(gap.Time), gap.Reason)
		}
	}
	if waiting := c.state.Waiting(); len(waiting) > 0 {
		c.warn(WarnWaiting, events.Warning{}, "events left out because they name an unknown site, commodity or route: %d", len(waiting))
		c.warnOfAwaitedVehicles(waiting)
	}
	if c.rules.Version >= 2 {
		c.Warnings = append(c.Warnings, InputWarnings(c.state, c.Date, c.now, c.rules.StaleAfter)...)
	}
}

// InputWarnings returns the warnings about events and feeds for a plan from a date. It needs no instance,
// so it is cheap enough to ask between runs.
func InputWarnings(s *state.State, date events.Date, now time.Time, staleAfter time.Duration) []events.Warning {
	ahead := eventsAhead(s, now)
	var warnings []events.Warning
	for _, source := range slices.Sorted(maps.Keys(ahead)) {
		warnings = append(warnings, ahead[source])
	}
	for _, notice := range s.Notices {
		if _, told := ahead[notice.Source]; !told || notice.Kind != state.EventAhead {
			warnings = append(warnings, noticeWarning(notice))
		}
	}
	return slices.Concat(warnings, futureCounts(s, date), silentFeeds(s, date, now, staleAfter))
}

func warningOn(names state.Names, kind, detail string) events.Warning {
	return events.Warning{Kind: kind, Site: names.Site, Commodity: names.Commodity, Route: names.Route, Detail: detail}
}

func noticeWarning(notice state.Notice) events.Warning {
	if notice.More == 0 {
		return warningOn(notice.Names, notice.Kind, notice.Detail)
	}
	return warningOn(state.Names{}, notice.Kind, fmt.Sprintf("%d events since the last plan, such as %s", notice.More+1, notice.Detail))
}

// eventsAhead returns a warning for each source that has statements in force that are dated in the future.
func eventsAhead(s *state.State, now time.Time) map[string]events.Warning {
	type statement struct {
		state.Stamp
		names state.Names
	}
	bySource := map[string]map[string]statement{}
	s.EachStatement(func(state.Names) bool { return true }, func(names state.Names, stamp state.Stamp) {
		if !stamp.Ahead(now) {
			return
		}
		if bySource[stamp.Source] == nil {
			bySource[stamp.Source] = map[string]statement{}
		}
		bySource[stamp.Source][stamp.ID] = statement{stamp, names}
	})
	warnings := map[string]events.Warning{}
	for source, statements := range bySource {
		farthest := slices.MaxFunc(slices.Collect(maps.Values(statements)), func(a, b statement) int {
			return cmp.Or(cmp.Compare(a.UnixNano, b.UnixNano), cmp.Compare(a.ID, b.ID))
		})
		if len(statements) == 1 {
			warnings[source] = warningOn(farthest.names, state.EventAhead, farthest.AheadDetail())
		} else {
			warnings[source] = warningOn(state.Names{}, state.EventAhead, fmt.Sprintf("%d events are dated ahead; %s", len(statements), farthest.AheadDetail()))
		}
	}
	return warnings
}

func futureCounts(s *state.State, date events.Date) (warnings []events.Warning) {
	for site, stocks := range s.Stocks {
		for commodity, stock := range stocks {
			for _, count := range stock.Counts.Touching(date+1, math.MaxInt32) {
				if state.DayAhead(count.Start, count.Time()) && !s.IsOpeningCount(stock) {
					detail := count.FutureCountDetail(count.Start, count.Quantities[0])
					warnings = append(warnings, warningOn(state.Names{Site: site, Commodity: commodity}, state.FutureCount, detail))
				}
			}
		}
	}
	slices.SortStableFunc(warnings, func(a, b events.Warning) int {
		return cmp.Or(cmp.Compare(a.Site, b.Site), cmp.Compare(a.Commodity, b.Commodity))
	})
	return warnings
}

// silentFeeds finds the sources that have stopped sending demands or releases. A source counts only while
// it has the newest forecast of a stock in use, so one that another has replaced is not missed.
func silentFeeds(s *state.State, date events.Date, now time.Time, staleAfter time.Duration) (warnings []events.Warning) {
	type feed struct{ source, forecasts string }
	newest, stocksFed := map[feed]int64{}, map[feed]int{}
	for code, stocks := range s.Stocks {
		site := s.Sites[code]
		forecasts := "demand"
		if site.Value.Kind == events.Depot {
			forecasts = "release"
		}
		for _, stock := range stocks {
			flow := stock.Flow(site.Value.Kind)
			if len(flow) == 0 || !site.Known() || !exists(site.Value, date) || stock.Usage.Value.Discontinued {
				continue
			}
			last := slices.MaxFunc(flow, func(a, b state.Span) int { return cmp.Compare(a.UnixNano, b.UnixNano) })
			key := feed{last.Source, forecasts}
			newest[key] = max(newest[key], last.UnixNano)
			stocksFed[key]++
		}
	}
	for key, unixNano := range newest {
		if last := time.Unix(0, unixNano).UTC(); staleAfter > 0 && now.Sub(last) > staleAfter {
			warnings = append(warnings, events.Warning{Kind: WarnSilentFeed, Detail: fmt.Sprintf("%s has sent no %s forecast since %s, and feeds %s",
				key.source, key.forecasts, last.Format(time.RFC3339), counted(stocksFed[key], "stock"))})
		}
	}
	slices.SortFunc(warnings, func(a, b events.Warning) int { return cmp.Compare(a.Detail, b.Detail) })
	return warnings
}
