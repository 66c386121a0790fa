package files

import (
	"encoding/json"
	"fmt"
	"io"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

type object = map[string]any

// writeGeoJSON writes an RFC 7946 collection with a point for each site and a line for each truck.
func writeGeoJSON(target io.Writer, s exportedPlan) error {
	in, features := s.Instance, []object{}
	addSites := func(kind string, sites []planner.Site) {
		for _, site := range sites {
			features = append(features, feature("Point", position(site), object{"kind": kind, "code": site.Code, "name": s.Names[site.Code]}))
		}
	}
	addSites(events.Depot, in.Depots)
	addSites(events.Customer, in.Customers)
	for _, route := range s.trucks() {
		line, stops := [][2]float64{position(in.Depots[route.Depot])}, []events.Stop{}
		waited := in.NightsWaited(route)
		for i, day := range in.ArrivalDays(route) {
			customer := in.Customers[route.Stops[i].Customer]
			stop := events.Stop{Site: customer.Code, Date: s.date(day), Load: []events.Item{}, WaitNights: waited[i], ChosenWaitNights: route.Stops[i].Wait}
			for _, item := range route.Stops[i].Load {
				stop.Load = append(stop.Load, events.Item{Commodity: in.Commodities[item.Commodity].Code, Quantity: item.Quantity})
			}
			line, stops = append(line, position(customer)), append(stops, stop)
		}
		properties := object{
			"kind": "route", "route": route.ID, "departure": s.date(route.Day), "depot": in.Depots[route.Depot].Code,
			"stops": stops, "km": units.Km(in.Scale, in.RouteKm(route)), "cost": units.Money(in.Scale, in.RouteCost(route)),
		}
		if in.Scale.Currency != "" {
			properties["currency"] = in.Scale.Currency
		}
		for i, value := range s.withDetails(nil, s.vehicleCells(route)...) {
			properties[fmt.Sprint(vehicleTitles[i])] = value
		}
		if in.VehicleOf(route).Returns {
			line = append(line, line[0])
		}
		features = append(features, feature("LineString", line, properties))
	}
	return json.NewEncoder(target).Encode(object{"type": "FeatureCollection", "features": features})
}

func position(site planner.Site) [2]float64 { return [2]float64{site.Longitude, site.Latitude} }

func feature(shape string, coordinates any, properties object) object {
	return object{"type": "Feature", "geometry": object{"type": shape, "coordinates": coordinates}, "properties": properties}
}
