package intake

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/currency"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
)

const maxLane = 1_000_000

// measure is what a column holds.
type measure struct {
	// read returns a cell as the text of an event's field.
	read func(c cell) string
	// unit is set for numbers. It returns the usual name of a unit that they may have, and "" for any other.
	unit func(written string) string
	// list replaces read for a cell that holds several values.
	list func(c cell) []any
}

// cell is one cell of the current row.
type cell struct {
	*rows
	column  int
	measure *measure
}

var (
	freeText       = &measure{read: cell.text}
	day            = &measure{read: func(c cell) string { return c.date().String() }}
	knownSite      = &measure{read: func(c cell) string { return c.mention(siteCode) }}
	knownCommodity = &measure{read: func(c cell) string { return c.mention(commodityCode) }}
	newSite        = &measure{read: func(c cell) string { return c.define(siteCode) }}
	newCommodity   = &measure{read: func(c cell) string { return c.define(commodityCode) }}
	knownVehicle   = &measure{read: func(c cell) string { return c.mention(vehicleCode) }}
	newVehicle     = &measure{read: func(c cell) string { return c.define(vehicleCode) }}
	knownVehicles  = &measure{list: func(c cell) []any { return c.mentionAll(vehicleCode) }}
	weekday        = &measure{read: readWeekday}
	siteKind       = &measure{read: readSiteKind}
	yesOrNo        = &measure{read: readYesOrNo}
	currencyCode   = &measure{read: readCurrency}
	latitude       = &measure{read: func(c cell) string { return floatText(c.Degrees(c.column, 90)) }}
	longitude      = &measure{read: func(c cell) string { return floatText(c.Degrees(c.column, 180)) }}

	count    = &measure{read: readWhole, unit: unitNames(nil)}
	pieces   = &measure{read: readWhole, unit: unitNames(map[string]string{"pieces": "pieces piece pcs pc pce ea units unit st stk stuck unidades uds ud un u"})}
	price    = &measure{read: readDecimal, unit: currencyOf}
	length   = &measure{read: readDecimal, unit: unitNames(map[string]string{"m": "m ldm metres meters meter metros", "cm": "cm", "mm": "mm"})}
	weight   = &measure{read: readDecimal, unit: unitNames(map[string]string{"kg": "kg kgs", "t": "t to tonnes tons tonnen toneladas", "lb": "lb lbs"})}
	emission = &measure{read: readDecimal, unit: unitNames(map[string]string{"g/km": "g gkm"})}
	distance = &measure{read: readDecimal, unit: unitNames(map[string]string{"km": "km"})}
	hours    = &measure{read: func(c cell) string { return floatText(c.hours()) }, unit: unitNames(map[string]string{"h": "h hr hrs hours std stunden heures horas hhmm"})}
	percent  = &measure{read: func(c cell) string { return strconv.Itoa(c.percent()) }, unit: percentSign}
)

func (c cell) text() string { return c.Text(c.column) }

func (c cell) fail(format string, args ...any) { c.Fail(c.column, format, args...) }

func (c cell) date() events.Date { return c.Date(c.column, &c.order) }

func (c cell) decimal(highest int64) events.Decimal { return c.Decimal(c.column, c.unit(), highest) }

func (c cell) whole() int64 { return c.Whole(c.column, c.unit(), events.MaxQuantity) }

func (c cell) hours() float64 {
	if hours, isClock := c.Clock(c.column); isClock {
		return hours
	}
	return c.Number(c.column, c.unit(), maxLane)
}

// percent rounds, since the error of a forecast is a rough figure.
func (c cell) percent() int {
	value := c.Number(c.column, c.unit(), 100)
	if value > 0 && value < 1 && c.unit() == "" {
		c.fail("%s may be a share or a percentage: write 10 or 10%% for a tenth", sheet.Quote(c.text()))
	}
	return int(math.Round(value))
}

func readWhole(c cell) string { return strconv.FormatInt(c.whole(), 10) }

func readDecimal(c cell) string { return c.decimal(events.MaxQuantity).String() }

func floatText(value float64) string { return strconv.FormatFloat(value, 'f', -1, 64) }

func readSiteKind(c cell) string {
	for kind, names := range siteKinds {
		if slices.Contains(names, sheet.Key(c.text())) {
			return kind
		}
	}
	c.fail("%s is not depot (or plant) or customer (or supplier)", sheet.Quote(c.text()))
	return ""
}

func readYesOrNo(c cell) string {
	answer := sheet.Key(c.text())
	if !slices.Contains(yesWords, answer) && !slices.Contains(noWords, answer) {
		c.fail("%s is not yes or no", sheet.Quote(c.text()))
	}
	return strconv.FormatBool(slices.Contains(yesWords, answer))
}

func readWeekday(c cell) string {
	names := readWeekdays(c)
	if len(names) == 1 {
		return fullWeekday(names[0])
	}
	if !c.RowFailed() {
		c.fail("%s is not one weekday: give each its own row", sheet.Quote(c.text()))
	}
	return ""
}

func readCurrency(c cell) string {
	code := currencyOf(strings.ToUpper(c.text()))
	if code == "" {
		c.fail("%s is not a currency such as EUR", sheet.Quote(c.text()))
	}
	return code
}

func unitNames(spellings map[string]string) func(string) string {
	return func(written string) string {
		for unit, names := range spellings {
			if slices.Contains(words(names), sheet.Key(written)) {
				return unit
			}
		}
		return ""
	}
}

func percentSign(written string) string {
	if written == "%" {
		return written
	}
	return ""
}

var currencySigns = map[string]string{
	"€": "EUR", "eur": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "$": "USD", "zł": "PLN", "kč": "CZK", "₺": "TRY",
}

// currencyOf also takes a rate such as EUR/km, but not EUR/100 km.
func currencyOf(written string) string {
	written, per, _ := strings.Cut(written, "/")
	if strings.ContainsAny(per, "0123456789") {
		return ""
	}
	written = strings.TrimSpace(written)
	if _, err := currency.ParseISO(written); err == nil && written == strings.ToUpper(written) {
		return written
	}
	return currencySigns[strings.ToLower(written)]
}

// statedUnit is the first unit that a file writes for a measure.
type statedUnit struct {
	name  string
	place sheet.Place
}

// unit returns what the cell has beside its number, if that is a unit of its measure.
func (c cell) unit() string {
	written := c.Unit(c.column)
	if written == "" || c.measure.unit(written) == "" {
		return ""
	}
	c.stateUnit(c.measure, written, c.Place(c.column))
	return written
}

// stateUnit refuses a second unit for one measure, since Backhaul does not convert.
func (u *upload) stateUnit(m *measure, written string, place sheet.Place) {
	name := m.unit(written)
	switch first, stated := u.units[m]; {
	case !stated:
		u.units[m] = statedUnit{name, place}
	case first.name != name:
		u.faults.Add(place, "this is in %s, but %s is in %s: use one unit throughout", name, first.place, first.name)
	}
}

func (u *upload) checkCurrency() {
	tariffs, stated := current[events.Tariff](u), u.units[price]
	if len(tariffs) == 0 || stated.name == "" {
		return
	}
	if inTariff := tariffs[len(tariffs)-1].Currency; inTariff != "" && inTariff != stated.name {
		u.faults.Add(stated.place, "this is in %s, but the tariff's currency is %s: use one currency throughout", stated.name, inTariff)
	}
}
