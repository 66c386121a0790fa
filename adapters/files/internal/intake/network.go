package intake

import (
	"math"
	"strings"
	"unicode"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

const (
	maxLane = 1_000_000
	// lanesPerEvent keeps an event under the size limit whatever the codes.
	lanesPerEvent = 1000
)

var (
	siteKinds = map[string]string{"depot": events.Depot, "plant": events.Depot, "customer": events.Customer, "supplier": events.Customer}
	answers   = map[string]bool{"": false, "no": false, "n": false, "false": false, "0": false, "yes": true, "y": true, "true": true, "1": true, "x": true}
)

func readTariff(r *rows) {
	for r.next() {
		r.once("", "", 0)
		tariff := events.Tariff{
			TruckLength: r.whole("truck_length"), TruckCost: r.whole("truck_cost"), StopCost: r.whole("stop_cost"),
			KmCost: r.whole("km_cost"), MaxStops: int(r.whole("max_stops")), HorizonDays: int(r.wholeOrZero("horizon_days")),
		}
		if !r.blank("hours_per_day") {
			tariff.HoursPerDay = r.Number(r.columns["hours_per_day"], maxLane)
		}
		r.add(r.Row, tariff)
	}
}

func readSites(r *rows) {
	for r.next() {
		site := events.Site{
			Code: r.code("code"), Kind: siteKinds[strings.ToLower(r.text("kind"))], Name: r.text("name"),
			Position: int(r.wholeOrZero("position")), Opens: r.dateOrZero("opens"), Closes: r.dateOrZero("closes"),
		}
		if site.Kind == "" {
			r.Fail(r.columns["kind"], "%s is not depot (or plant) or customer (or supplier)", sheet.Quote(r.text("kind")))
		}
		if !r.blank("latitude") || !r.blank("longitude") {
			site.Latitude, site.Longitude = r.Degrees(r.columns["latitude"], 90), r.Degrees(r.columns["longitude"], 180)
		}
		r.once(site.Code, "", 0)
		r.add(r.Row, site)
	}
}

func readCommodities(r *rows) {
	for r.next() {
		commodity := events.Commodity{Code: r.code("code"), Name: r.text("name"), Length: r.whole("length"), Position: int(r.wholeOrZero("position"))}
		r.once(commodity.Code, "", 0)
		r.add(r.Row, commodity)
	}
}

func readUsage(r *rows) {
	for r.next() {
		discontinued, understood := answers[strings.ToLower(r.text("discontinued"))]
		if !understood {
			r.Fail(r.columns["discontinued"], "%s is not yes or no", sheet.Quote(r.text("discontinued")))
		}
		usage := events.Usage{
			Site: r.code("site"), Commodity: r.code("commodity"), Limit: r.wholeOrZero("limit"),
			ExcessCost: r.wholeOrZero("excess_cost"), ShortageCost: r.wholeOrZero("shortage_cost"), Discontinued: discontinued,
		}
		r.once(usage.Site, usage.Commodity, 0)
		r.add(r.Row, usage)
	}
}

// groups gathers rows into one value for each key, in the order of their first rows.
type groups[K comparable, V any] struct {
	byKey map[K]*group[K, V]
	list  []*group[K, V]
}

type group[K comparable, V any] struct {
	key   K
	row   int
	value V
}

func (g *groups[K, V]) of(key K, row int) *V {
	if g.byKey == nil {
		g.byKey = map[K]*group[K, V]{}
	}
	if g.byKey[key] == nil {
		g.byKey[key] = &group[K, V]{key: key, row: row}
		g.list = append(g.list, g.byKey[key])
	}
	return &g.byKey[key].value
}

func readLanes(r *rows) {
	type origin struct {
		from  string
		timed bool
	}
	var origins groups[origin, events.Lanes]
	addLane := func(to string, kmColumn int) {
		key := origin{r.code("from"), !r.blank("hours")}
		r.once(key.from, to, 0)
		lanes := origins.of(key, r.Row)
		if len(lanes.To) == lanesPerEvent {
			delete(origins.byKey, key)
			lanes = origins.of(key, r.Row)
		}
		lanes.From, lanes.To = key.from, append(lanes.To, to)
		lanes.Km = append(lanes.Km, int32(math.Round(r.Number(kmColumn, maxLane))))
		if key.timed {
			lanes.Hours = append(lanes.Hours, r.Number(r.columns["hours"], maxLane))
		}
	}
	for r.next() {
		if r.spread == nil {
			addLane(r.code("to"), r.columns["km"])
		}
		for _, column := range r.spread {
			if r.Text(column) != "" {
				addLane(r.Header[column], column)
			}
		}
	}
	for _, lanes := range origins.list {
		r.add(lanes.row, lanes.value)
	}
}

// readCalendars takes a weekday or a date from each row. A row with neither opens the site on all days.
func readCalendars(r *rows) {
	var sites groups[string, events.Calendar]
	for r.next() {
		calendar, closed := sites.of(r.text("site"), r.Row), r.text("closed")
		calendar.Site = r.text("site")
		r.once(calendar.Site, strings.ToLower(closed), 0)
		if strings.ContainsFunc(closed, unicode.IsDigit) {
			calendar.ClosedDates = append(calendar.ClosedDates, r.dateAt(r.columns["closed"]))
		} else if closed != "" {
			weekday := []string{strings.ToLower(closed)}
			if events.Validate(events.Calendar{ClosedWeekdays: weekday}) != nil {
				r.Fail(r.columns["closed"], "%s is neither a date nor a weekday such as sunday", sheet.Quote(closed))
			}
			calendar.ClosedWeekdays = append(calendar.ClosedWeekdays, weekday...)
		}
	}
	for _, calendar := range sites.list {
		r.add(calendar.row, calendar.value)
	}
}
