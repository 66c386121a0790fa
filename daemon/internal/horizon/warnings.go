package horizon

import (
	"fmt"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
)

// The kinds of warning. They are part of the published plan, as are the kinds of state.Notice and the
// reasons of explain.Fault.
const (
	WarnIncomplete      = "incomplete-input"
	WarnFallback        = "fallback"
	WarnLate            = "late-run"
	WarnOverdue         = "overdue"
	WarnNotDispatched   = "not-dispatched"
	WarnDeliveryDiffers = "delivery-differs"
	WarnPinTrimmed      = "pin-trimmed"
	WarnCountDiffers    = "count-differs"
	WarnOverdrawn       = "overdrawn"
	WarnMissingCount    = "missing-count"
	WarnMissingForecast = "missing-forecast"
	WarnStaleForecast   = "stale-forecast"
	WarnUnusedForecast  = "unused-forecast"
	WarnEstimatedLanes  = "estimated-lanes"
	WarnMissingLanes    = "missing-lanes"
	WarnCapped          = "capped"
	WarnWaiting         = "waiting-events"

	// These came with version 2 of the rules.
	WarnTrial             = "trial"
	WarnUnusualDate       = "unusual-date"
	WarnLongOverdue       = "long-overdue"
	WarnClosedDestination = "closed-destination"
	WarnSilentFeed        = "silent-feed"
	WarnNoDemand          = "no-demand"
	WarnSuspectUnits      = "suspect-units"
	WarnCutShort          = "cut-short"
	WarnNeedlessTruck     = "needless-truck"
	WarnEmptyStop         = "empty-stop"
	WarnUnknownVehicle    = "unknown-vehicle"
	WarnUnusedTransport   = "unused-vehicle-data"
	WarnFleetExceeded     = "fleet-exceeded"
	WarnDockExceeded      = "dock-exceeded"
	WarnOverCapacity      = "over-capacity"
	WarnEditIgnored       = "edit-ignored"
)

func (c *cutter) warn(kind string, about events.Warning, format string, args ...any) {
	about.Kind, about.Detail = kind, fmt.Sprintf(format, args...)
	c.Warnings = append(c.Warnings, about)
}

// counted writes "1 day" or "2 days".
func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

func (c *cutter) warnOfStock(kind string, key state.Key, format string, args ...any) {
	c.warn(kind, events.Warning{Site: key.Site, Commodity: key.Commodity}, format, args...)
}

func (c *cutter) reviewStock(site events.Site, key state.Key, known *state.Stock, opening state.Balance) {
	depot := site.Kind == events.Depot
	switch {
	case depot && len(known.Demand.Touching(c.Date, c.end)) > 0:
		c.warnOfStock(WarnUnusedForecast, key, "a depot has no demand, so that forecast is ignored")
	case !depot && len(known.Release.Touching(c.Date, c.end)) > 0:
		c.warnOfStock(WarnUnusedForecast, key, "a customer releases nothing, so that forecast is ignored")
	case !depot && !known.Usage.Known() && len(known.Demand.Touching(c.Date, c.end)) > 0:
		c.warnOfStock(WarnUnusedForecast, key, "there is demand but no usage event, so nothing is delivered")
	}
	if opening.Overdrawn > 0 {
		c.warnOfStock(WarnOverdrawn, key, "trucks have taken %d more than the depot was thought to hold", opening.Overdrawn)
	}
	c.reviewCount(site, key, known)
	if known.Usage.Value.Discontinued || !depot && !known.Usage.Known() {
		return
	}
	if !opening.Counted {
		c.warnOfStock(WarnMissingCount, key, "never counted; the stock is taken to have begun at 0")
	}
	c.reviewForecast(site, key, known.Flow(site.Kind))
}

// reviewCount compares a count that came since the last plan with what the count before it led to.
func (c *cutter) reviewCount(site events.Site, key state.Key, known *state.Stock) {
	count := known.LastCount(c.Date)
	if count == nil {
		return
	}
	latest := c.state.Latest()
	isNew := count.Position > latest.Seen
	early := c.rules.Version >= 2 && latest.ID != "" && (isNew || count.Start > latest.Date) && state.DayAhead(count.Start, count.Time())
	if !isNew && !early {
		return
	}
	moves := c.traffic[key]
	expected := known.Forward(known.Opening(site.Kind, moves, count.Start-1), site.Kind, moves, count.Start)
	if early {
		c.warnOfStock(state.FutureCount, key, "the stock of %d on %s comes from %s, which was sent ahead on %s",
			count.Quantities[0], count.Start, count.Label(), events.DateOf(count.Time()))
	}
	if expected.Counted && expected.Level != count.Quantities[0] {
		c.warnOfStock(WarnCountDiffers, key, "counted %d on %s, expected %d", count.Quantities[0], count.Start, expected.Level)
	}
}

func (c *cutter) reviewForecast(site events.Site, key state.Key, forecast state.Series) {
	var missing []events.Date
	var newest int64
	for date := c.Date; date < c.end; date++ {
		if _, span := forecast.At(date); span != nil {
			newest = max(newest, span.UnixNano)
		} else if exists(site, date) {
			missing = append(missing, date)
		}
	}
	if len(missing) > 0 {
		c.warnOfStock(WarnMissingForecast, key, "no forecast for %d of %d days, first %s; taken as 0", len(missing), c.Instance.Days, missing[0])
	}
	if issued := time.Unix(0, newest).UTC(); newest != 0 && c.rules.StaleAfter > 0 && c.now.Sub(issued) > c.rules.StaleAfter {
		c.warnOfStock(WarnStaleForecast, key, "the newest forecast dates from %s", issued.Format(time.RFC3339))
	}
}
