package intake

import (
	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

// lanesPerEvent keeps an event under the size limit whatever the codes.
const lanesPerEvent = 1000

// lanes collects a list or a matrix of distances.
type lanes struct {
	*section
	// inForce holds the statements in force by origin, until an origin's roads are first looked up.
	inForce map[string][]events.Lanes
	origins map[string]*origin
	events  groups[laneGroup, []road]
	erased  firstAndCount
}

// origin is the roads from one site, by destination.
type origin struct {
	inForce map[string]road
	stated  map[string]*sheet.Place
}

type road struct {
	to    string
	km    events.Decimal
	hours float64
	timed bool
}

// laneGroup is the roads that one event can hold: it has hours for all of them, or for none.
type laneGroup struct {
	from  string
	timed bool
}

func newLanes(s *section) collector {
	c := &lanes{section: s, inForce: map[string][]events.Lanes{}, origins: map[string]*origin{}}
	for _, known := range current[events.Lanes](s.upload) {
		c.inForce[known.From] = append(c.inForce[known.From], known)
	}
	return c
}

func (c *lanes) origin(from string) *origin {
	if c.origins[from] != nil {
		return c.origins[from]
	}
	o := &origin{map[string]road{}, map[string]*sheet.Place{}}
	for _, known := range c.inForce[from] {
		for i, to := range known.To {
			found := road{to: to, km: known.Distance(i), timed: len(known.Hours) > 0}
			if found.timed {
				found.hours = known.Hours[i]
			}
			o.inForce[to] = found
		}
	}
	c.origins[from] = o
	return o
}

func (c *lanes) read(r *rows) {
	var destinations []string
	for _, column := range r.wide {
		destinations = append(destinations, cell{r, column, knownSite}.read())
	}
	for r.next() {
		from, place := r.cell("from").read(), r.Place(-1)
		if r.wide == nil {
			c.readRoad(&place, from, r.cell("to").read(), r.cell("km"))
		}
		for i, column := range r.wide {
			if km := (cell{r, column, distance}); !km.isBlank() {
				c.readRoad(&place, from, destinations[i], km)
			}
		}
	}
}

func (c *lanes) readRoad(place *sheet.Place, from, to string, km cell) {
	r, o := km.rows, c.origin(from)
	before, exists := o.inForce[to]
	after := before
	after.to = to
	switch {
	case km.column >= 0:
		after.km = km.decimal(maxLane)
	case !exists && !r.RowFailed():
		r.Fail(-1, "the lane from %s to %s is new, so the table needs the column km too", sheet.Quote(from), sheet.Quote(to))
	}
	if given := r.cell("hours"); r.has("hours") {
		if after.timed, after.hours = !given.isBlank(), 0; after.timed {
			after.hours = given.hours()
		}
	}
	if earlier := o.stated[to]; earlier != nil && !r.RowFailed() {
		r.Fail(-1, "the lane from %s to %s is in %s too: keep one of the rows", sheet.Quote(from), sheet.Quote(to), rowName(*earlier, *place))
	}
	o.stated[to] = place
	if r.RowFailed() || !c.count(1) {
		return
	}
	group := laneGroup{from, after.timed}
	if len(*c.events.of(group, *place)) == lanesPerEvent {
		delete(c.events.byKey, group)
	}
	roads := c.events.of(group, *place)
	*roads = append(*roads, after)
	c.compare(r, from, before, after, exists)
}

func (c *lanes) compare(r *rows, from string, before, after road, exists bool) {
	subject := func() string { return from + " to " + after.to }
	if r.wide != nil || r.has("km") {
		c.changes.compare(r.Row, number{before.km, exists}, number{after.km, true}, func() (string, string) { return subject(), "km" })
	}
	if !r.has("hours") {
		return
	}
	hoursOf := func(known road) number {
		hours, _ := events.ParseDecimal(floatText(known.hours)) // It is a number, and in range.
		return number{hours, known.timed}
	}
	c.changes.compare(r.Row, hoursOf(before), hoursOf(after), func() (string, string) { return subject(), "hours" })
	if before.timed && !after.timed {
		c.erased.add(r.Place(-1), "the hours from %s", subject())
	}
}

func (c *lanes) finish() {
	for _, g := range c.events.list {
		payload, distances := events.Lanes{From: g.key.from}, make([]events.Decimal, len(g.value))
		for i, road := range g.value {
			payload.To, distances[i] = append(payload.To, road.to), road.km
			if g.key.timed {
				payload.Hours = append(payload.Hours, road.hours)
			}
		}
		payload.Km, payload.ExactKm = events.SplitDecimals[int32](distances)
		c.add(g.place, payload)
	}
	if c.erased.count > 0 {
		c.note(c.erased.place, "an empty cell removes %s; leave a column out to keep its values", c.erased)
	}
}
