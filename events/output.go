package events

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
)

// How a route differs from the plan before.
const (
	RouteNew       = "new"
	RouteChanged   = "changed"
	RouteUnchanged = "unchanged"
	RouteWithdrawn = "withdrawn"
)

// Route is one truck of a plan, or one that the plan takes back.
type Route struct {
	// ID lasts from plan to plan.
	ID   string `json:"id"`
	Plan string `json:"plan"`
	// Change is RouteNew, RouteChanged, RouteUnchanged or RouteWithdrawn.
	Change string `json:"change"`
	Date   Date   `json:"date"`
	Depot  string `json:"depot"`
	Stops  []Stop `json:"stops"`
	Pinned bool   `json:"pinned,omitempty"`
	Km     int64  `json:"km"`
	// Length is what the load takes of the truck's length.
	Length int64 `json:"length"`
	// Cost is the price of the truck, its stops, its kilometres, its waiting and its CO2.
	Cost int64 `json:"cost"`
	// Each of these is set if its value has decimals. See Decimal.
	ExactKm     Decimal `json:"exact_km,omitzero"`
	ExactLength Decimal `json:"exact_length,omitzero"`
	ExactCost   Decimal `json:"exact_cost,omitzero"`
	// Currency is the tariff's, if it names one.
	Currency string `json:"currency,omitempty"`
	// Vehicle is the code of the truck's type, if the network has types.
	Vehicle string  `json:"vehicle,omitempty"`
	Weight  Decimal `json:"weight,omitzero"`
	CO2Kg   Decimal `json:"co2_kg,omitzero"`
	// NightsStood counts the nights that waiting and driving bans add to the trip.
	NightsStood int `json:"nights_stood,omitempty"`
	// LastDay is when a truck of a declared type is free again: the day of its last stop, or of its return.
	LastDay Date `json:"last_day,omitempty"`
	// PathPinned says that later plans keep all but the load.
	PathPinned bool `json:"path_pinned,omitempty"`
}

// EventType returns TypeRoute.
func (Route) EventType() string { return TypeRoute }
func (r Route) subject() string { return r.ID }
func (r Route) check(c *checker) {
	c.code("data.id", r.ID)
	c.code("data.plan", r.Plan)
}

// Plan follows a plan's routes and makes the set complete.
type Plan struct {
	ID string `json:"id"`
	// Date is the first day of the plan.
	Date        Date   `json:"date"`
	Days        int    `json:"days"`
	Predecessor string `json:"predecessor,omitempty"`
	// Scheduled is false for a plan that someone asked for.
	Scheduled bool `json:"scheduled"`
	// Amends names the plan or the proposal from which this plan was made with no search, after an edit or an approval.
	Amends string `json:"amends,omitempty"`
	// Routes is the number of trucks: New + Changed + Unchanged.
	Routes    int `json:"routes"`
	New       int `json:"new"`
	Changed   int `json:"changed"`
	Unchanged int `json:"unchanged"`
	Withdrawn int `json:"withdrawn"`
	// InTransit is the number of earlier trucks that were still on the road.
	InTransit int `json:"in_transit"`
	// Checksum is that of the plan's routes, as Checksum computes it.
	Checksum     string `json:"checksum"`
	InstanceHash string `json:"instance_hash"`
	Cost         int64  `json:"cost"`
	Costs        Costs  `json:"costs"`
	// ExactCost is set if the cost has decimals, and ExactCosts if any component has. See Decimal.
	ExactCost  Decimal    `json:"exact_cost,omitzero"`
	ExactCosts ExactCosts `json:"exact_costs,omitzero"`
	// Currency is the tariff's, if it names one.
	Currency string `json:"currency,omitempty"`
	// ChangeCost is the price put on differing from the predecessor. It is no part of Cost.
	ChangeCost int64 `json:"change_cost"`
	// ExpectedCost is what the plan costs on average, given forecast errors and late trucks.
	ExpectedCost int64 `json:"expected_cost,omitempty"`
	// Bound is a cost that no plan can beat, and Gap is Cost/Bound - 1. Both are absent if the bound
	// was not ready in time.
	Bound int64   `json:"bound,omitempty"`
	Gap   float64 `json:"gap,omitempty"`
	// ServiceLevel is the share of demanded units that the plan provides. It is 0 if there is NoDemand.
	ServiceLevel float64 `json:"service_level"`
	// NoDemand says that nothing is demanded within the horizon, so that there is no service level.
	NoDemand bool `json:"no_demand,omitempty"`
	// TruckFill is the mean share of a truck that is loaded, by length or by weight, whichever is more.
	TruckFill float64 `json:"truck_fill"`
	// CO2Kg is what the plan's routes emit.
	CO2Kg Decimal `json:"co2_kg,omitzero"`
	// RoutesByVehicle counts the routes by the code of their type, if the network has types.
	RoutesByVehicle map[string]int `json:"routes_by_vehicle,omitempty"`
	// Incomplete says that input events may have been missed; the warnings say why.
	Incomplete bool `json:"incomplete,omitempty"`
	// Warnings may hold only the first of each kind in an event; WarningCounts counts all by kind.
	Warnings      []Warning      `json:"warnings,omitempty"`
	WarningCounts map[string]int `json:"warning_counts,omitempty"`
}

// EventType returns TypePlan.
func (Plan) EventType() string  { return TypePlan }
func (p Plan) subject() string  { return p.ID }
func (p Plan) check(c *checker) { c.code("data.id", p.ID) }

// Costs is a plan's cost by component.
type Costs struct {
	Trucks         int64 `json:"trucks"`
	Stops          int64 `json:"stops"`
	Km             int64 `json:"km"`
	DepotExcess    int64 `json:"depot_excess"`
	CustomerExcess int64 `json:"customer_excess"`
	Shortage       int64 `json:"shortage"`
	Holding        int64 `json:"holding,omitempty"`
	Waiting        int64 `json:"waiting,omitempty"`
	CO2            int64 `json:"co2,omitempty"`
}

// ExactCosts is Costs without rounding.
type ExactCosts struct {
	Trucks         Decimal `json:"trucks"`
	Stops          Decimal `json:"stops"`
	Km             Decimal `json:"km"`
	DepotExcess    Decimal `json:"depot_excess"`
	CustomerExcess Decimal `json:"customer_excess"`
	Shortage       Decimal `json:"shortage"`
	Holding        Decimal `json:"holding,omitzero"`
	Waiting        Decimal `json:"waiting,omitzero"`
	CO2            Decimal `json:"co2,omitzero"`
}

// Warning is something about a plan that a person should know.
type Warning struct {
	// Kind is a fixed word such as "overdue" or "stale-forecast". Later releases may add kinds.
	Kind      string `json:"kind"`
	Site      string `json:"site,omitempty"`
	Commodity string `json:"commodity,omitempty"`
	Route     string `json:"route,omitempty"`
	Detail    string `json:"detail"`
}

// Checksum is the SHA-256, in hex, of the routes that are not withdrawn, in order of ID. Each gives a
// line of tab-separated fields: id, date, depot, then for every stop its site and date followed by
// the commodity and quantity of each item.
func Checksum(routes []Route) string {
	hash := sha256.New()
	for _, route := range slices.SortedFunc(slices.Values(routes), func(a, b Route) int { return strings.Compare(a.ID, b.ID) }) {
		if route.Change == RouteWithdrawn {
			continue
		}
		line := fmt.Appendf(nil, "%s\t%s\t%s", route.ID, route.Date, route.Depot)
		for _, stop := range route.Stops {
			line = fmt.Appendf(line, "\t%s\t%s", stop.Site, stop.Date)
			for _, item := range stop.Load {
				line = fmt.Appendf(line, "\t%s\t%d", item.Commodity, item.Quantity)
			}
		}
		hash.Write(append(line, '\n'))
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// RunFailed says that a run ended without a plan. The previous plan still stands.
type RunFailed struct {
	Date      Date   `json:"date"`
	Scheduled bool   `json:"scheduled"`
	Reason    string `json:"reason"`
}

// EventType returns TypeRunFailed.
func (RunFailed) EventType() string { return TypeRunFailed }
func (f RunFailed) subject() string { return f.Date.String() }
func (RunFailed) check(*checker)    {}

// Rejected says that an event was not taken in.
type Rejected struct {
	// Source, ID and Type are the event's own, where they could be read.
	Source string `json:"source,omitempty"`
	ID     string `json:"id,omitempty"`
	Type   string `json:"type,omitempty"`
	// Origin says where it came from, such as a topic, partition and offset.
	Origin string `json:"origin,omitempty"`
	Field  string `json:"field,omitempty"`
	Reason string `json:"reason"`
}

// EventType returns TypeRejected.
func (Rejected) EventType() string { return TypeRejected }
func (r Rejected) subject() string { return r.ID }
func (Rejected) check(*checker)    {}
