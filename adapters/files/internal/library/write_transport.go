package library

import (
	"slices"
	"strconv"
	"strings"

	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// sparseTable is table without those columns, after the first few, that no row fills.
func (w *writer) sparseTable(file string, header []string, needed, count int, fill func(i int, row []string) []string) {
	rows := [][]string{slices.Clone(header)}
	for i := range count {
		rows = append(rows, fill(i, nil))
	}
	for column := len(header) - 1; column >= needed; column-- {
		if slices.ContainsFunc(rows[1:], func(row []string) bool { return row[column] != "" }) {
			continue
		}
		for i := range rows {
			rows[i] = slices.Delete(rows[i], column, column+1)
		}
	}
	w.table(file, rows[0], count, func(i int, _ []string) []string { return rows[i+1] })
}

// optionalFile writes nothing if there are no rows.
func (w *writer) optionalFile(file optionalFile, rows [][]string) {
	if len(rows) > 0 {
		w.sparseTable(file.name, file.columns(), len(file.needed), len(rows), func(i int, _ []string) []string { return rows[i] })
	}
}

func (w *writer) transport() {
	in := w.in
	types := units.NamedVehicles(in)
	w.vehicles(types)
	var fleets, docks, closed, bans [][]string
	everywhere := make([]bool, in.Days)
	sites := slices.Concat(in.Depots, in.Customers)
	for day := range everywhere {
		everywhere[day] = len(sites) > 0 && !slices.ContainsFunc(sites, func(site planner.Site) bool { return !site.ClosedOn(day) })
		if everywhere[day] {
			closed = append(closed, []string{strconv.Itoa(day), ""})
		}
		if in.Bans != nil && in.Bans[day] {
			bans = append(bans, []string{strconv.Itoa(day)})
		}
	}
	for vertex, name := range siteNames(in) {
		site := in.SiteAt(vertex)
		for v, fleet := range site.Fleet {
			fleets = append(fleets, quotaRows(fleet, name, types[v].Code)...)
		}
		docks = append(docks, dockRows(in, site, name, types)...)
		for day := range site.Closed {
			if site.Closed[day] && !everywhere[day] {
				closed = append(closed, []string{strconv.Itoa(day), name})
			}
		}
	}
	w.optionalFile(fleetTable, fleets)
	w.optionalFile(docksTable, docks)
	w.optionalFile(closedTable, closed)
	w.optionalFile(bansTable, bans)
}

func (w *writer) vehicles(types []planner.Vehicle) {
	scale := w.in.Scale
	var vehicles, stackings [][]string
	for _, v := range types {
		waitCost := ""
		if v.WaitsByChoice {
			waitCost = w.money(v.WaitCost)
		}
		vehicles = append(vehicles, []string{
			v.Code, units.Length(scale, v.Length).String(), unlessZero(units.Weight(scale, v.Payload).String()),
			w.money(v.TruckCost), w.money(v.StopCost), units.PricePerKm(scale, v.KmCost).String(), waitCost,
			unlessZero(units.GramsPerKm(scale, v.CO2PerKm).String()), unlessZero(strconv.Itoa(v.MaxStops)), unlessZero(strconv.Itoa(v.MaxDays)),
			yesOrEmpty(v.Returns), "",
		})
		for m, length := range v.Lengths {
			if length > 0 {
				stackings = append(stackings, []string{v.Code, w.in.Commodities[m].Code, units.Length(scale, length).String()})
			}
		}
	}
	w.optionalFile(vehiclesTable, vehicles)
	w.optionalFile(stackingTable, stackings)
}

// siteNames gives the codes by vertex, and the name of its folder for a site that shares its code.
func siteNames(in *planner.Instance) (names []string) {
	uses := map[string]int{}
	for _, site := range slices.Concat(in.Depots, in.Customers) {
		uses[site.Code]++
	}
	for _, k := range []kind{depots, customers} {
		for _, site := range k.sitesOf(in) {
			if uses[site.Code] > 1 {
				site.Code = k.name + "_" + site.Code
			}
			names = append(names, site.Code)
		}
	}
	return names
}

func dockRows(in *planner.Instance, site *planner.Site, name string, types []planner.Vehicle) [][]string {
	taken, quota := units.Dock(in, site, types)
	rows := quotaRows(quota, name, "")
	if taken == nil {
		return rows
	}
	if len(rows) == 0 || rows[0][3] != "" {
		rows = slices.Insert(rows, 0, []string{name, "", "", ""})
	}
	rows[0][1] = strings.Join(taken, "; ")
	return rows
}

// quotaRows gives rows that end in a limit and a day: one for all days if there is such a limit, then the days that differ.
func quotaRows(quota planner.Quota, leading ...string) (rows [][]string) {
	everyDay, dated := units.SplitQuota(quota)
	if everyDay.Given {
		rows = append(rows, slices.Concat(leading, []string{itoa(everyDay.Value), ""}))
	}
	for _, day := range dated {
		rows = append(rows, slices.Concat(leading, []string{limitText(quota, day), strconv.Itoa(day)}))
	}
	return rows
}

func limitText(quota planner.Quota, day int) string {
	if limit := units.LimitOn(quota, day); limit.Given {
		return itoa(limit.Value)
	}
	return ""
}

func unlessZero(number string) string {
	if number == "0" {
		return ""
	}
	return number
}

func yesOrEmpty(yes bool) string {
	if yes {
		return "yes"
	}
	return ""
}
