package library

import (
	"cmp"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// readTransport reads the optional files. Those that name vehicle types come after the types.
func (r *reader) readTransport() error {
	// Amounts keeps pointers into the list, so it must never grow into a new array.
	r.in.Vehicles = make([]planner.Vehicle, 0, planner.MaxVehicles)
	if err := r.eachRow(vehiclesTable, r.readVehicle); err != nil {
		return err
	}
	if len(r.in.Vehicles) == 0 {
		r.in.Vehicles = nil
	}
	r.stated = map[statement]bool{}
	return cmp.Or(
		r.eachRow(stackingTable, r.readStacking), r.eachRow(fleetTable, r.readFleet), r.eachRow(docksTable, r.readDock),
		r.eachRow(closedTable, r.readClosedDay), r.eachRow(bansTable, func(t row) { r.markDay(t, &r.in.Bans) }),
	)
}

func (r *reader) readVehicle(t row) {
	in, column := r.in, sheet.Position(t.Header, "code")
	code := strings.Clone(t.Text(column))
	switch {
	case len(in.Vehicles) == planner.MaxVehicles:
		t.FailTable("there are more than %d vehicle types", planner.MaxVehicles)
		return
	case code == "" || r.vehicleIndex(code) >= 0:
		t.Fail(column, "%s is empty or listed twice", sheet.Quote(code))
	}
	in.Vehicles = append(in.Vehicles, planner.Vehicle{
		Code: code, Returns: t.yes("returns"), WaitsByChoice: t.given("wait_cost") >= 0,
		MaxStops: int(t.whole("max_stops", planner.MaxVehicleStops, 0)), MaxDays: int(t.whole("max_days", planner.MaxQuantity, 0)),
	})
	v, none := &in.Vehicles[len(in.Vehicles)-1], events.Decimal{}
	r.amounts.Length(&v.Length, lengthCell(t.Table, sheet.Position(t.Header, "length")))
	r.amounts.Weight(&v.Payload, t.decimal("payload", none))
	r.amounts.Price(&v.TruckCost, t.decimal("truck_cost", r.prices.truck))
	r.amounts.Price(&v.StopCost, t.decimal("stop_cost", r.prices.stop))
	r.amounts.PricePerKm(&v.KmCost, t.decimal("km_cost", r.prices.km))
	r.amounts.Price(&v.WaitCost, t.decimal("wait_cost", none))
	r.amounts.CO2(v, t.decimal("co2_per_km", none), r.prices.co2)
}

func (r *reader) vehicleIndex(code string) int {
	return slices.IndexFunc(r.in.Vehicles, func(v planner.Vehicle) bool { return v.Code == code })
}

// vehicle returns -1 after failing the cell.
func (r *reader) vehicle(t row, column, code string) int {
	v := r.vehicleIndex(code)
	if v < 0 {
		t.Fail(sheet.Position(t.Header, column), "%s is not in %s", sheet.Quote(code), vehiclesFile)
	}
	return v
}

// site finds a site by its code or, since a depot and a customer may share one, by the name of its folder.
// It returns nil after failing the cell.
func (r *reader) site(t row, column string, kinds ...kind) *planner.Site {
	at := sheet.Position(t.Header, column)
	text := wholeCode(t.Text(at))
	var found []*planner.Site
	for _, k := range kinds {
		sites := k.sitesOf(r.in)
		for i := range sites {
			if code := sites[i].Code; code == text || code == strings.TrimPrefix(text, k.name+"_") {
				found = append(found, &sites[i])
			}
		}
	}
	switch len(found) {
	case 0:
		t.Fail(at, "%s is not the code of a %s", sheet.Quote(text), column)
		return nil
	case 1:
		return found[0]
	}
	t.Fail(at, "%s is both a depot and a customer: write depot_%[2]s or customer_%[2]s", sheet.Quote(text), text)
	return nil
}

// statement is what a row is about. The day is -1 for all days.
type statement struct {
	field any
	day   int
}

// once fails a row that says what an earlier one has said.
func (r *reader) once(t row, about statement) {
	if r.stated[about] && !t.RowFailed() {
		t.Fail(-1, "an earlier row is about the same thing")
	}
	r.stated[about] = true
}

func (r *reader) readStacking(t row) {
	at := sheet.Position(t.Header, "commodity")
	v := r.vehicle(t, "vehicle", t.Text(t.given("vehicle")))
	m, known := r.commodities[strings.ToLower(t.Text(at))]
	if !known {
		t.Fail(at, "%s is not in %s", sheet.Quote(t.Text(at)), commoditiesFile)
	}
	if t.RowFailed() {
		return
	}
	vehicle := &r.in.Vehicles[v]
	if vehicle.Lengths == nil {
		vehicle.Lengths = make([]int64, len(r.in.Commodities))
	}
	r.once(t, statement{&vehicle.Lengths[m], -1})
	r.amounts.Length(&vehicle.Lengths[m], t.decimal("length", events.Decimal{}))
}

func (r *reader) readFleet(t row) {
	depot, v := r.site(t, "depot", depots), r.vehicle(t, "vehicle", t.Text(t.given("vehicle")))
	if t.RowFailed() {
		return
	}
	if depot.Fleet == nil {
		depot.Fleet = make([]planner.Quota, len(r.in.Vehicles))
	}
	r.readQuota(t, "trucks", &depot.Fleet[v])
}

func (r *reader) readDock(t row) {
	site := r.site(t, "site", depots, customers)
	if site == nil {
		return
	}
	r.readQuota(t, "max_trucks", &site.MaxTrucks)
	list := t.given("vehicles")
	if list < 0 {
		return
	}
	if t.given("day") >= 0 {
		t.Fail(list, "the types hold on all days, so they cannot come with a day")
	}
	r.once(t, statement{&site.Refuses, -1})
	site.Refuses = slices.Repeat([]bool{true}, len(r.in.Vehicles))
	for code := range strings.FieldsFuncSeq(t.Text(list), func(r rune) bool { return r == ',' || r == ';' }) {
		if v := r.vehicle(t, "vehicles", strings.TrimSpace(code)); v >= 0 {
			site.Refuses[v] = false
		}
	}
}

// readQuota sets the limit of the row's day, or else of all days that have no row of their own.
func (r *reader) readQuota(t row, column string, quota *planner.Quota) {
	only := int(t.whole("day", int64(r.in.Days-1), -1))
	limit := t.whole(column, planner.MaxQuantity, planner.NoLimit)
	if limit == planner.NoLimit {
		return
	}
	r.once(t, statement{quota, only})
	if *quota == nil {
		*quota = slices.Repeat(planner.Quota{planner.NoLimit}, r.in.Days)
	}
	for day := range *quota {
		if day == only || only < 0 && !r.stated[statement{quota, day}] {
			(*quota)[day] = limit
		}
	}
}

// readClosedDay closes every site if the row names none.
func (r *reader) readClosedDay(t row) {
	if t.given("site") < 0 {
		for vertex := 0; vertex < len(r.in.Depots)+len(r.in.Customers) && !t.RowFailed(); vertex++ {
			r.markDay(t, &r.in.SiteAt(vertex).Closed)
		}
	} else if site := r.site(t, "site", depots, customers); site != nil {
		r.markDay(t, &site.Closed)
	}
}

func (r *reader) markDay(t row, days *[]bool) {
	if *days == nil {
		*days = make([]bool, r.in.Days)
	}
	(*days)[t.Whole(sheet.Position(t.Header, "day"), "", int64(r.in.Days-1))] = true
}
