// Package library reads and writes instances in the folder format of the paper's library.
package library

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"
	"sync"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

const (
	// stopLimit is the paper's; no file states it.
	stopLimit = 3

	constantsFile   = "general_constants.csv"
	commoditiesFile = "commodity_lengths.csv"
	distancesFile   = "distances.csv"
	durationsFile   = "transport_durations.csv"
	positionFile    = "global.csv"
	stocksFile      = "per_commodity.csv"
	limitsFile      = "maximum_stock.csv"
	commodityColumn = "commodity_code"
	currencyColumn  = "currency"
)

var constantColumns = []string{
	"T", "D", "C", "M", "vehicle_capacity", "km_cost", "vehicle_cost", "stop_cost", "nb_transport_hours_per_day",
}

type reader struct {
	name   string
	folder fs.FS
	in     *planner.Instance
	// commodities maps a code in lower case to its index.
	commodities map[string]int
	amounts     units.Amounts
	// prices are those of the constants file, which hold where a vehicle type gives none.
	prices struct{ truck, stop, km, co2 events.Decimal }
	// stated marks what the rows of the optional files have been about.
	stated map[statement]bool
}

// Read parses the instance at the top of a folder. Messages call it name.
func Read(name string, folder fs.FS) (*planner.Instance, error) {
	r := &reader{name: name, folder: folder, in: &planner.Instance{MaxStops: stopLimit}, commodities: map[string]int{}}
	if err := r.table(constantsFile, r.readConstants); err != nil {
		return nil, err
	}
	if err := r.readCommodities(); err != nil {
		return nil, err
	}
	if err := r.readSites(depots, r.in.Depots); err != nil {
		return nil, err
	}
	if err := r.readSites(customers, r.in.Customers); err != nil {
		return nil, err
	}
	if err := r.readTransport(); err != nil {
		return nil, err
	}
	var kmErr, hoursErr error
	var both sync.WaitGroup
	both.Go(func() { r.in.Km, kmErr = readMatrix(r, distancesFile, kmCell) })
	r.in.Hours, hoursErr = readMatrix(r, durationsFile, hoursCell)
	both.Wait()
	if err := cmp.Or(kmErr, hoursErr); err != nil {
		return nil, err
	}
	if rounded := r.amounts.Apply(r.in).Amount; rounded != "" {
		return nil, fmt.Errorf("%s: %s", name, rounded)
	}
	return r.in, nil
}

func (r *reader) path(file string) string { return filepath.Join(r.name, file) }

// table hands an open file to read, and returns the errors that it meets.
func (r *reader) table(file string, read func(*sheet.Table)) error {
	var opened []fs.File
	defer func() {
		for _, source := range opened {
			source.Close()
		}
	}()
	open := func() (io.Reader, error) {
		source, err := r.folder.Open(file)
		if err == nil {
			opened = append(opened, source)
		}
		return source, err
	}
	var faults sheet.Faults
	table, err := sheet.OpenCSV(r.path(file), open, sheet.Options{FixedFormat: true}, &faults)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is missing", r.path(file))
	}
	if err != nil {
		return err
	}
	read(table)
	return faults.Err()
}

func needRow(t *sheet.Table) {
	if !t.Next() {
		t.FailTable("no row follows the header")
	}
	t.CheckWidth()
}

func (r *reader) readConstants(t *sheet.Table) {
	at, in := t.Columns(constantColumns...), r.in
	expectNumbers(t, at, co2PriceColumn)
	needRow(t)
	if in.Days = int(t.Whole(at[0], "", planner.MaxDays)); in.Days == 0 && !t.RowFailed() {
		t.Fail(at[0], "there must be at least one day")
	}
	in.Depots = make([]planner.Site, t.Whole(at[1], "", planner.MaxSites))
	in.Customers = make([]planner.Site, t.Whole(at[2], "", int64(planner.MaxSites-len(in.Depots))))
	in.Commodities = make([]planner.Commodity, t.Whole(at[3], "", planner.MaxCommodities))
	r.amounts.Length(&in.TruckLength, lengthCell(t, at[4]))
	r.prices.km, r.prices.truck, r.prices.stop = priceCell(t, at[5]), priceCell(t, at[6]), priceCell(t, at[7])
	r.amounts.PricePerKm(&in.KmCost, r.prices.km)
	r.amounts.Price(&in.TruckCost, r.prices.truck)
	r.amounts.Price(&in.StopCost, r.prices.stop)
	r.prices.co2, in.WaitsForClosed = row{t}.decimal(co2PriceColumn, events.Decimal{}), row{t}.yes(waitsColumn)
	in.HoursPerDay = hoursCell(t, at[8])
	column := sheet.Position(t.Header, currencyColumn)
	r.amounts.Currency = strings.ToUpper(t.Text(column))
	if events.Validate(events.Tariff{TruckLength: 1, MaxStops: 1, Currency: r.amounts.Currency}) != nil {
		t.Fail(column, "%s is not a currency such as EUR", sheet.Quote(t.Text(column)))
	}
}

func priceCell(t *sheet.Table, column int) events.Decimal {
	return t.Decimal(column, "", planner.MaxPrice)
}

func lengthCell(t *sheet.Table, column int) events.Decimal {
	return t.Decimal(column, "", planner.MaxQuantity)
}

func (r *reader) readCommodities() error {
	return r.table(commoditiesFile, func(t *sheet.Table) {
		at := t.Columns(commodityColumn, "length")
		expectNumbers(t, at[1:], weightColumn)
		eachOf(t, len(r.in.Commodities), "commodities", func(m int) {
			code := strings.Clone(t.Text(at[0]))
			if _, twice := r.commodities[strings.ToLower(code)]; twice || code == "" {
				t.Fail(at[0], "%s is empty or listed twice", sheet.Quote(code))
			}
			r.commodities[strings.ToLower(code)] = m
			r.in.Commodities[m] = planner.Commodity{Code: code}
			r.amounts.Length(&r.in.Commodities[m].Length, lengthCell(t, at[1]))
			r.amounts.Weight(&r.in.Commodities[m].Weight, row{t}.decimal(weightColumn, events.Decimal{}))
		})
	})
}

// eachOf visits the remaining rows, of which there must be count.
func eachOf(t *sheet.Table, count int, what string, visit func(i int)) {
	rows := 0
	for ; t.Next(); rows++ {
		if rows == count {
			t.Fail(-1, "there are more than the %d %s that %s announces", count, what, constantsFile)
			return
		}
		t.CheckWidth()
		visit(rows)
	}
	if rows < count {
		t.Fail(-1, "the file ends after %d of the %d %s that %s announces", rows, count, what, constantsFile)
	}
}
