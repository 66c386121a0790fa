package library

import (
	"cmp"
	"io/fs"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// kind is what tells a depot's files from a customer's.
type kind struct {
	name, indexColumn, flowFile string
	stockColumns                []string
}

var (
	depots    = kind{"depot", "d", "release.csv", []string{commodityColumn, "initial_inventory", "excess_inventory_cost"}}
	customers = kind{"customer", "c", "demand.csv", append(slices.Clip(depots.stockColumns), "shortage_cost")}
)

func (k kind) codesFile() string         { return k.name + "s_codes.csv" }
func (k kind) folder(code string) string { return k.name + "_" + code + "/" }

func (k kind) sitesOf(in *planner.Instance) []planner.Site {
	if k.name == depots.name {
		return in.Depots
	}
	return in.Customers
}

func (r *reader) readSites(k kind, sites []planner.Site) error {
	var codes []string
	err := r.table(k.codesFile(), func(t *sheet.Table) {
		at := t.Columns("code")
		eachOf(t, len(sites), k.name+"s", func(int) {
			code := wholeCode(t.Text(at[0]))
			if code == "" || strings.ContainsAny(code, `/\`) || !fs.ValidPath(code) {
				t.Fail(at[0], "%s cannot name a site's folder", sheet.Quote(code))
			}
			codes = append(codes, code)
		})
	})
	for i := 0; err == nil && i < len(codes); i++ {
		err = r.readSite(k, codes[i], sites)
	}
	return err
}

// wholeCode undoes the "1204.0" that a data frame makes of a code.
func wholeCode(code string) string {
	if digits, cut := strings.CutSuffix(code, ".0"); cut {
		if _, ok := sheet.Digits(digits); ok {
			return digits
		}
	}
	return code
}

func (r *reader) readSite(k kind, code string, sites []planner.Site) error {
	site := planner.Site{Code: code, Stocks: make([]planner.Stock, len(r.in.Commodities))}
	folder, index := k.folder(code), 0
	err := cmp.Or(
		r.table(folder+positionFile, func(t *sheet.Table) {
			at := t.Columns(k.indexColumn, "latitude", "longitude")
			needRow(t)
			index = int(t.Whole(at[0], "", int64(len(sites)-1)))
			if taken := sites[index].Code; taken != "" && !t.RowFailed() {
				t.Fail(at[0], "%s %s has index %d too", k.name, taken, index)
			}
			site.Latitude, site.Longitude = t.Degrees(at[1], 360), t.Degrees(at[2], 360)
		}),
		r.table(folder+stocksFile, func(t *sheet.Table) { r.readStocks(t, k, site.Stocks) }),
		r.table(folder+k.flowFile, func(t *sheet.Table) {
			r.readSeries(t, flowCell, func(m int, series planner.Series) { site.Stocks[m].Flow = series })
		}),
		r.table(folder+limitsFile, func(t *sheet.Table) {
			r.readSeries(t, limitCell, func(m int, series planner.Series) { site.Stocks[m].Limit = series })
		}),
	)
	sites[index] = site
	return err
}

func (r *reader) readStocks(t *sheet.Table, k kind, stocks []planner.Stock) {
	at := t.Columns(k.stockColumns...)
	expectNumbers(t, at[1:], capacityColumn, holdingColumn)
	r.eachCommodity(t, at[0], func(m int) {
		stocks[m].Initial = t.Whole(at[1], "", planner.MaxQuantity)
		r.amounts.Price(&stocks[m].ExcessCost, priceCell(t, at[2]))
		r.amounts.Price(&stocks[m].HoldingCost, row{t}.decimal(holdingColumn, events.Decimal{}))
		if column := (row{t}).given(capacityColumn); column >= 0 {
			stocks[m].Capacity = slices.Repeat(planner.Quota{t.Whole(column, "", planner.MaxQuantity)}, r.in.Days)
		}
		if len(at) > 3 {
			r.amounts.Price(&stocks[m].ShortageCost, priceCell(t, at[3]))
		}
	})
}

// flowCell keeps the running total of fractions, as the daemon does.
func flowCell(t *sheet.Table, column int, remainder *events.Decimal) int64 {
	return units.WholeUnits(t.Decimal(column, "", planner.MaxQuantity), remainder)
}

func limitCell(t *sheet.Table, column int, _ *events.Decimal) int64 {
	return t.Whole(column, "", planner.MaxQuantity)
}

// readSeries reports the rows that are not all zeros.
func (r *reader) readSeries(t *sheet.Table, cell func(*sheet.Table, int, *events.Decimal) int64, found func(m int, series planner.Series)) {
	codeColumn := t.Columns(commodityColumn)[0]
	days := dayColumns(t.Header, codeColumn, r.in.Days)
	if len(days) < r.in.Days {
		t.Fail(-1, "there are %d day columns, but %s announces %d", len(days), constantsFile, r.in.Days)
		return
	}
	t.ExpectNumbers(days...)
	series := make(planner.Series, r.in.Days)
	r.eachCommodity(t, codeColumn, func(m int) {
		var remainder events.Decimal
		for day := range series {
			series[day] = cell(t, days[day], &remainder)
		}
		if !series.IsZero() {
			found(m, slices.Clone(series))
		}
	})
}

// dayColumns returns the columns after the code. Where there are too many, those without a digit in
// their title, such as a description, are not days.
func dayColumns(titles []string, codeColumn, days int) []int {
	var columns []int
	for column := codeColumn + 1; column < len(titles); column++ {
		if len(titles)-codeColumn-1 <= days || strings.ContainsAny(titles[column], "0123456789") {
			columns = append(columns, column)
		}
	}
	return columns
}

// eachCommodity visits one row for each commodity, in any order.
func (r *reader) eachCommodity(t *sheet.Table, codeColumn int, visit func(m int)) {
	seen := make([]bool, len(r.in.Commodities))
	eachOf(t, len(seen), "commodities", func(int) {
		code := t.Text(codeColumn)
		m, known := r.commodities[strings.ToLower(code)]
		switch {
		case !known:
			t.Fail(codeColumn, "%s is not in %s", sheet.Quote(code), commoditiesFile)
		case seen[m]:
			t.Fail(codeColumn, "%s is listed twice", sheet.Quote(code))
		default:
			seen[m] = true
			visit(m)
		}
	})
}
