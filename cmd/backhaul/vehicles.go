package main

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

const vehiclesUsage = "add three vehicle types, weights, fleets, docks, capacities and closed weekends"

// vehicleReport is what a report says about vehicle types, if the network has any.
type vehicleReport struct {
	CO2Kg           events.Decimal `json:"co2_kg,omitzero"`
	RoutesByVehicle map[string]int `json:"routes_by_vehicle,omitempty"`
}

func vehiclesOf(in *planner.Instance, plan planner.Plan) vehicleReport {
	var report vehicleReport
	report.CO2Kg, report.RoutesByVehicle = units.VehicleFigures(in, plan)
	return report
}

func (r vehicleReport) print(out io.Writer) {
	for _, code := range slices.Sorted(maps.Keys(r.RoutesByVehicle)) {
		printText(out, "%-18s %14s\n", "routes of "+code, grouped(int64(r.RoutesByVehicle[code])))
	}
	if r.CO2Kg != (events.Decimal{}) {
		fmt.Fprintf(out, "%-18s %14s kg\n", "CO2 emitted", grouped(r.CO2Kg.Digits(0)))
	}
}

// printBreaches lists the limits that are exceeded by facts, which leave a plan feasible.
func printBreaches(out io.Writer, breaches []planner.Violation) {
	if len(breaches) > 0 {
		fmt.Fprintln(out, "limits that are exceeded, though no route breaks a rule by it:")
		printViolations(out, breaches)
	}
}
