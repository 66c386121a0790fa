// Package console holds the planners' web console and writes its plan views as a report.
package console

import (
	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// Plan is a plan with what the console says about it.
type Plan struct {
	explain.Subject
	Title string
	// Bound is a lower bound on the cost in the user's money, or zero if none is known.
	Bound    int64
	Warnings []events.Warning
	// Names replaces Subject.Names if it is not nil.
	Names map[string]string
	// OnRoad holds the trucks that had left when the plan was made.
	OnRoad []events.Route
	// ExpectedCost is in the user's money, or zero if it is not known.
	ExpectedCost int64
}

// The view is private to the console's scripts; types.d.ts is its other half.
type (
	view struct {
		Title        string             `json:"title"`
		Days         []string           `json:"days"`
		Cost         events.ExactCosts  `json:"cost"`
		Currency     string             `json:"currency,omitempty"`
		Bound        int64              `json:"bound"`
		Warnings     []events.Warning   `json:"warnings"`
		Service      explain.Service    `json:"service"`
		ServiceLevel float64            `json:"service_level"`
		Commodities  []string           `json:"commodities"`
		Sites        []siteView         `json:"sites"`
		Routes       []routeView        `json:"routes"`
		Shortages    []explain.Shortage `json:"shortages"`
		// Vehicles is empty unless the network has types.
		Vehicles     []vehicleView  `json:"vehicles"`
		OnRoad       []events.Route `json:"on_road"`
		ExpectedCost int64          `json:"expected_cost"`
	}
	vehicleView struct {
		Code    string         `json:"code"`
		Length  events.Decimal `json:"length"`
		Payload events.Decimal `json:"payload,omitzero"`
	}
	siteView struct {
		Code      string          `json:"code"`
		Name      string          `json:"name,omitempty"`
		Depot     bool            `json:"depot,omitempty"`
		Latitude  float64         `json:"latitude"`
		Longitude float64         `json:"longitude"`
		Closed    []bool          `json:"closed,omitempty"`
		Stocks    []stockView     `json:"stocks"`
		Refuses   []bool          `json:"refuses,omitempty"`
		MaxTrucks planner.Quota   `json:"max_trucks,omitempty"`
		Fleet     []planner.Quota `json:"fleet,omitempty"`
	}
	stockView struct {
		Commodity    int            `json:"commodity"`
		Initial      int64          `json:"initial"`
		Flow         planner.Series `json:"flow,omitempty"`
		Limit        planner.Series `json:"limit,omitempty"`
		Moved        planner.Series `json:"moved,omitempty"`
		Arrivals     planner.Series `json:"arrivals,omitempty"`
		Evening      planner.Series `json:"evening"`
		Short        planner.Series `json:"short,omitempty"`
		ExcessCost   events.Decimal `json:"excess_cost"`
		ShortageCost events.Decimal `json:"shortage_cost"`
		Capacity     planner.Quota  `json:"capacity,omitempty"`
		HoldingCost  events.Decimal `json:"holding_cost,omitzero"`
	}
	routeView struct {
		explain.Route
		Day    int            `json:"day"`
		Depot  int            `json:"depot"`
		Km     events.Decimal `json:"km"`
		Fill   float64        `json:"fill"`
		Stops  []stopView     `json:"stops"`
		Weight events.Decimal `json:"weight,omitzero"`
		CO2Kg  events.Decimal `json:"co2_kg,omitzero"`
		// LastDay may lie after the horizon, so a truck that returns has that day's name in Returns.
		LastDay    int    `json:"last_day"`
		Returns    string `json:"returns,omitempty"`
		PathPinned bool   `json:"path_pinned,omitempty"`
	}
	stopView struct {
		Site       int            `json:"site"`
		Day        int            `json:"day"`
		Load       []planner.Item `json:"load"`
		Wait       int            `json:"wait,omitempty"`
		ChosenWait int            `json:"chosen_wait,omitempty"`
	}
)

func newView(plan Plan) view {
	if plan.Names == nil {
		plan.Names = plan.Subject.Names
	}
	in, explainer := plan.Instance, explain.New(plan.Subject)
	v := view{
		Title: plan.Title, Cost: units.Costs(in.Scale, planner.Evaluate(in, plan.Plan).Cost), Currency: in.Scale.Currency, Bound: plan.Bound,
		Warnings: append([]events.Warning{}, plan.Warnings...), Shortages: explainer.Shortages(),
		Commodities: []string{}, Sites: []siteView{}, Routes: []routeView{}, Vehicles: []vehicleView{},
		OnRoad: append([]events.Route{}, plan.OnRoad...), ExpectedCost: plan.ExpectedCost,
	}
	v.Service = explain.ServiceOf(in, explainer.Projection)
	v.ServiceLevel = v.Service.Level()
	for day := range in.Days {
		v.Days = append(v.Days, plan.DayName(day))
	}
	for _, commodity := range in.Commodities {
		v.Commodities = append(v.Commodities, commodity.Code)
	}
	for _, vehicle := range in.Vehicles {
		if vehicle.Code != "" {
			v.Vehicles = append(v.Vehicles, vehicleView{vehicle.Code, units.Length(in.Scale, vehicle.Length), units.Weight(in.Scale, vehicle.Payload)})
		}
	}
	for d, depot := range in.Depots {
		site := newSiteView(depot, plan.Names, explainer.Projection.Depots[d], in.Scale)
		site.Depot = true
		v.Sites = append(v.Sites, site)
	}
	for c, customer := range in.Customers {
		v.Sites = append(v.Sites, newSiteView(customer, plan.Names, explainer.Projection.Customers[c], in.Scale))
	}
	for i := range plan.Plan.Routes {
		v.Routes = append(v.Routes, newRouteView(explainer, i))
	}
	return v
}

func newSiteView(site planner.Site, names map[string]string, timelines []planner.Timeline, scale planner.Scale) siteView {
	v := siteView{
		Code: site.Code, Name: names[site.Code], Latitude: site.Latitude, Longitude: site.Longitude,
		Closed: site.Closed, Stocks: []stockView{}, Refuses: site.Refuses, MaxTrucks: site.MaxTrucks, Fleet: site.Fleet,
	}
	for m, timeline := range timelines {
		if timeline.Evening == nil {
			continue
		}
		stock := site.Stocks[m]
		v.Stocks = append(v.Stocks, stockView{
			Commodity: m, Initial: stock.Initial, Flow: sparse(stock.Flow), Limit: sparse(stock.Limit),
			Moved: timeline.Moved, Arrivals: sparse(stock.Arrivals), Evening: timeline.Evening, Short: sparse(timeline.Short),
			ExcessCost: units.Money(scale, timeline.ExcessCost), ShortageCost: units.Money(scale, timeline.ShortageCost),
			Capacity: stock.Capacity, HoldingCost: units.Money(scale, timeline.HoldingCost),
		})
	}
	return v
}

func sparse(series planner.Series) planner.Series {
	if series.IsZero() {
		return nil
	}
	return series
}

func newRouteView(explainer *explain.Explainer, index int) routeView {
	in, route := explainer.Instance, explainer.Plan.Routes[index]
	schedule, waited := in.Schedule(route), in.NightsWaited(route)
	v := routeView{
		Route: explainer.Route(index), Day: route.Day, Depot: route.Depot, Km: units.Km(in.Scale, in.RouteKm(route)),
		Fill: in.RouteFill(route), Weight: units.Weight(in.Scale, in.RouteWeight(route)), CO2Kg: units.Kg(in.RouteCO2(route)), LastDay: schedule.LastDay,
		PathPinned: route.PathPinned,
	}
	if in.VehicleOf(route).Returns {
		v.Returns = explainer.DayName(schedule.LastDay)
	}
	for i, day := range schedule.Arrivals {
		stop := route.Stops[i]
		v.Stops = append(v.Stops, stopView{in.Vertex(stop.Customer), day, append([]planner.Item{}, stop.Load...), waited[i], stop.Wait})
	}
	return v
}
