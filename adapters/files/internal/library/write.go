package library

import (
	"encoding/csv"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// writer keeps the first error, after which it writes nothing.
type writer struct {
	folder string
	in     *planner.Instance
	err    error
}

// Write stores an instance in a folder. It adds only the optional files and columns that the instance needs.
// The format has no place for the stop limit or for trucks on the road.
func Write(folder string, in *planner.Instance) error {
	w := &writer{folder: folder, in: in, err: units.CheckStatable(in)}
	scale, truck := in.Scale, in.VehicleTypes()[0]
	constants := slices.Concat(constantColumns, []string{currencyColumn, co2PriceColumn, waitsColumn})
	w.sparseTable(constantsFile, constants, len(constantColumns), 1, func(_ int, row []string) []string {
		return append(row, strconv.Itoa(in.Days), strconv.Itoa(len(in.Depots)), strconv.Itoa(len(in.Customers)),
			strconv.Itoa(len(in.Commodities)), units.Length(scale, truck.Length).String(), units.PricePerKm(scale, truck.KmCost).String(),
			w.money(truck.TruckCost), w.money(truck.StopCost), ftoa(max(in.HoursPerDay, 0.01)), scale.Currency,
			unlessZero(w.money(truck.CO2Price)), yesOrEmpty(in.WaitsForClosed))
	})
	w.sparseTable(commoditiesFile, []string{commodityColumn, "length", weightColumn}, 2, len(in.Commodities), func(m int, row []string) []string {
		return append(row, in.Commodities[m].Code, units.Length(scale, in.Commodities[m].Length).String(),
			unlessZero(units.Weight(scale, in.Commodities[m].Weight).String()))
	})
	w.sites(depots, in.Depots, 0)
	w.sites(customers, in.Customers, len(in.Depots))
	w.matrix(distancesFile, func(from, to int) float64 { return units.Km(scale, int64(in.Km[from][to])).Float() })
	w.matrix(durationsFile, in.TravelHours)
	w.transport()
	return w.err
}

func (w *writer) sites(k kind, sites []planner.Site, firstVertex int) {
	w.table(k.codesFile(), []string{"code"}, len(sites), func(i int, row []string) []string { return append(row, sites[i].Code) })
	for i, site := range sites {
		folder := k.folder(site.Code)
		w.table(folder+positionFile, []string{k.indexColumn, "v", "latitude", "longitude"}, 1, func(_ int, row []string) []string {
			return append(row, strconv.Itoa(i), strconv.Itoa(firstVertex+i), ftoa(site.Latitude), ftoa(site.Longitude))
		})
		columns := slices.Concat(k.stockColumns, []string{capacityColumn, holdingColumn})
		w.sparseTable(folder+stocksFile, columns, len(k.stockColumns), len(site.Stocks), func(m int, row []string) []string {
			stock := &site.Stocks[m]
			row = append(row, w.in.Commodities[m].Code, itoa(stock.Initial), w.money(stock.ExcessCost), w.money(stock.ShortageCost))
			return append(row[:len(k.stockColumns)], limitText(stock.Capacity, 0), unlessZero(w.money(stock.HoldingCost)))
		})
		w.series(folder+k.flowFile, func(m int) planner.Series { return site.Stocks[m].Flow })
		w.series(folder+limitsFile, func(m int) planner.Series { return site.Stocks[m].Limit })
	}
}

func (w *writer) series(file string, of func(m int) planner.Series) {
	header := []string{commodityColumn}
	for day := range w.in.Days {
		header = append(header, strconv.Itoa(day))
	}
	w.table(file, header, len(w.in.Commodities), func(m int, row []string) []string {
		row = append(row, w.in.Commodities[m].Code)
		for day := range w.in.Days {
			row = append(row, itoa(of(m).At(day)))
		}
		return row
	})
}

func (w *writer) matrix(file string, at func(from, to int) float64) {
	header := []string{""}
	for _, site := range slices.Concat(w.in.Depots, w.in.Customers) {
		header = append(header, site.Code)
	}
	codes := header[1:]
	w.table(file, header, len(codes), func(from int, row []string) []string {
		row = append(row, codes[from])
		for to := range codes {
			row = append(row, ftoa(at(from, to)))
		}
		return row
	})
}

func (w *writer) table(file string, header []string, rows int, fill func(i int, row []string) []string) {
	if w.err != nil {
		return
	}
	path := filepath.Join(w.folder, file)
	if w.err = os.MkdirAll(filepath.Dir(path), 0o777); w.err != nil {
		return
	}
	target, err := os.Create(path)
	if err != nil {
		w.err = err
		return
	}
	out := csv.NewWriter(target)
	err = out.Write(header)
	var row []string
	for i := 0; i < rows && err == nil; i++ {
		row = fill(i, row[:0])
		err = out.Write(row)
	}
	out.Flush()
	w.err = errors.Join(out.Error(), target.Close())
}

func (w *writer) money(price int64) string { return units.Money(w.in.Scale, price).String() }

func itoa(value int64) string { return strconv.FormatInt(value, 10) }

func ftoa(value float64) string {
	if whole := int64(value); float64(whole) == value {
		return itoa(whole)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}
