// Package library reads and writes instances in the folder format of the paper's library.
package library

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"
	"strings"
	"sync"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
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
}

// Read parses the instance in folder, or in the only folder inside it. Messages call it name.
func Read(name string, folder fs.FS) (*planner.Instance, error) {
	root, err := findRoot(folder)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if folder, err = fs.Sub(folder, root); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	r := &reader{filepath.Join(name, root), folder, &planner.Instance{MaxStops: stopLimit}, map[string]int{}}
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
	var kmErr, hoursErr error
	var both sync.WaitGroup
	both.Go(func() { r.in.Km, kmErr = readMatrix(r, distancesFile, kmCell) })
	r.in.Hours, hoursErr = readMatrix(r, durationsFile, hoursCell)
	both.Wait()
	if err := cmp.Or(kmErr, hoursErr); err != nil {
		return nil, err
	}
	return r.in, nil
}

// findRoot looks through the wrapping folders that archivers add.
func findRoot(folder fs.FS) (string, error) {
	for _, pattern := range []string{"", "*/", "*/*/"} {
		found, err := fs.Glob(folder, pattern+constantsFile)
		switch {
		case err != nil:
			return "", err
		case len(found) == 1:
			return filepath.ToSlash(filepath.Dir(found[0])), nil
		case len(found) > 1:
			return "", fmt.Errorf("there are %d instances here: name one, such as %s", len(found), filepath.Dir(found[0]))
		}
	}
	return "", errors.New("not an instance: there is no " + constantsFile)
}

func (r *reader) path(file string) string { return filepath.Join(r.name, file) }

// table hands an open file to read, and returns the first error that it meets.
func (r *reader) table(file string, read func(*sheet.Table)) error {
	source, err := r.folder.Open(file)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%s is missing", r.path(file))
	}
	if err != nil {
		return fmt.Errorf("%s: %w", r.name, err)
	}
	defer source.Close()
	table, err := sheet.OpenCSV(r.path(file), source, sheet.Options{})
	if err != nil {
		return err
	}
	read(table)
	return table.Err()
}

func needRow(t *sheet.Table) {
	if !t.Next() {
		t.Fail(-1, "no row follows the header")
	}
}

func (r *reader) readConstants(t *sheet.Table) {
	at, in := t.Columns(constantColumns...), r.in
	needRow(t)
	if in.Days = int(t.Whole(at[0], planner.MaxDays)); in.Days == 0 {
		t.Fail(at[0], "there must be at least one day")
	}
	in.Depots = make([]planner.Site, t.Whole(at[1], planner.MaxSites))
	in.Customers = make([]planner.Site, t.Whole(at[2], int64(planner.MaxSites-len(in.Depots))))
	in.Commodities = make([]planner.Commodity, t.Whole(at[3], planner.MaxCommodities))
	in.TruckLength = t.Whole(at[4], planner.MaxQuantity)
	in.KmCost = t.Whole(at[5], planner.MaxPrice)
	in.TruckCost = t.Whole(at[6], planner.MaxPrice)
	in.StopCost = t.Whole(at[7], planner.MaxPrice)
	in.HoursPerDay = t.Number(at[8], math.MaxInt32)
}

func (r *reader) readCommodities() error {
	return r.table(commoditiesFile, func(t *sheet.Table) {
		at := t.Columns(commodityColumn, "length")
		eachOf(t, len(r.in.Commodities), "commodities", func(m int) {
			code := strings.Clone(t.Text(at[0]))
			if _, twice := r.commodities[strings.ToLower(code)]; twice || code == "" {
				t.Fail(at[0], "%s is empty or listed twice", sheet.Quote(code))
			}
			r.commodities[strings.ToLower(code)] = m
			r.in.Commodities[m] = planner.Commodity{Code: code, Length: t.Whole(at[1], planner.MaxQuantity)}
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
		visit(rows)
	}
	if rows < count {
		t.Fail(-1, "the file ends after %d of the %d %s that %s announces", rows, count, what, constantsFile)
	}
}
