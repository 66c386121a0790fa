package events

import (
	"fmt"
	"strings"
	"unicode"
)

// These follow what the planner can take.
const (
	maxPrice        = 1_000_000_000
	maxLane         = 1_000_000
	maxLanes        = 10_000
	maxStops        = 10
	maxVehicleStops = 64
	maxCO2PerKm     = 100_000
	maxHorizon      = 64
	maxItems        = 256
	maxClosedDates  = 4000
	maxNoteBytes    = 1000
)

// checker keeps the first fault that it is told of.
type checker struct{ err error }

func (c *checker) fail(field, format string, args ...any) {
	if c.err == nil {
		c.err = &FieldError{field, fmt.Sprintf(format, args...)}
	}
}

// each checks the entries of a list, whose own fields are named relative to the entry.
func (c *checker) each(field string, entries int, check func(i int)) {
	for i := 0; i < entries && c.err == nil; i++ {
		check(i)
		if fault, failed := c.err.(*FieldError); failed { //nolint:errorlint // fail stores it unwrapped
			fault.Field = fmt.Sprintf("%s[%d]%s", field, i, fault.Field)
		}
	}
}

func (c *checker) name(field, value string, maxBytes int) {
	switch {
	case value == "":
		c.fail(field, "is missing")
	case len(value) > maxBytes:
		c.fail(field, "has %d bytes, the limit is %d", len(value), maxBytes)
	case strings.ContainsFunc(value, unicode.IsControl):
		c.fail(field, "%q holds a control character", value)
	}
}

func (c *checker) code(field, value string) {
	c.name(field, value, MaxCodeBytes)
	if strings.TrimSpace(value) != value {
		c.fail(field, "%q begins or ends with a space", value)
	}
}

func (c *checker) stock(site, commodity string) {
	c.code("data.site", site)
	c.code("data.commodity", commodity)
}

func (c *checker) note(field, value string) {
	if len(value) > maxNoteBytes {
		c.fail(field, "has %d bytes, the limit is %d", len(value), maxNoteBytes)
	}
}

func (c *checker) once(field, value string, seen map[string]bool) {
	if seen[value] {
		c.fail(field, "%q comes twice", value)
	}
	seen[value] = true
}

func (c *checker) whole(field string, value, lowest, highest int64) {
	if value < lowest || value > highest {
		c.fail(field, "is %d, allowed are %d to %d", value, lowest, highest)
	}
}

// amount allows 0 to highest.
func (c *checker) amount(field string, value Decimal, highest int64) {
	if value.floor < 0 || value.Compare(Decimal{floor: highest}) > 0 {
		c.fail(field, "is %s, allowed are 0 to %d", value, highest)
	}
}

func (c *checker) length(field string, value Decimal) {
	if value.Compare(Decimal{}) <= 0 || value.Compare(Decimal{floor: MaxQuantity}) > 0 {
		c.fail(field, "is %s, it must be above 0 and at most %d", value, MaxQuantity)
	}
}

func (c *checker) currency(field, value string) {
	if value != "" && (len(value) != 3 || strings.ContainsFunc(value, func(r rune) bool { return r < 'A' || r > 'Z' })) {
		c.fail(field, "is %.20q, not a code of three capitals such as EUR", value)
	}
}

func (c *checker) real(field string, value, lowest, highest float64) {
	if !(value >= lowest && value <= highest) {
		c.fail(field, "is %v, allowed are %v to %.0f", value, lowest, highest)
	}
}

func (c *checker) count(field string, entries, fewest, most int) {
	if entries < fewest || entries > most {
		c.fail(field, "has %d entries, allowed are %d to %d", entries, fewest, most)
	}
}

func (c *checker) date(field string, value Date) {
	if value == 0 {
		c.fail(field, "is missing")
	}
}

func (c *checker) load(field string, load []Item) {
	c.count(field, len(load), 0, maxItems)
	c.each(field, len(load), func(i int) {
		c.code(".commodity", load[i].Commodity)
		c.whole(".quantity", load[i].Quantity, 0, MaxQuantity)
	})
}

func (c *checker) optionalCode(field, value string) {
	if value != "" {
		c.code(field, value)
	}
}

func (c *checker) stops(stops []Stop, fewest int) {
	c.count("data.stops", len(stops), fewest, maxVehicleStops)
	seen := map[string]bool{}
	c.each("data.stops", len(stops), func(i int) {
		c.code(".site", stops[i].Site)
		c.once(".site", stops[i].Site, seen)
		c.load(".load", stops[i].Load)
	})
}
