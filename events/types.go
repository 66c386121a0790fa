package events

import "slices"

// The types that Backhaul takes in.
const (
	TypeSite       = "backhaul.site.v1"
	TypeCommodity  = "backhaul.commodity.v1"
	TypeUsage      = "backhaul.usage.v1"
	TypeLanes      = "backhaul.lanes.v1"
	TypeTariff     = "backhaul.tariff.v1"
	TypeCalendar   = "backhaul.calendar.v1"
	TypeVehicle    = "backhaul.vehicle.v1"
	TypeStacking   = "backhaul.stacking.v1"
	TypeFleet      = "backhaul.fleet.v1"
	TypeDock       = "backhaul.dock.v1"
	TypeBans       = "backhaul.bans.v1"
	TypeDemand     = "backhaul.demand.v1"
	TypeRelease    = "backhaul.release.v1"
	TypeLimit      = "backhaul.limit.v1"
	TypeInventory  = "backhaul.inventory.v1"
	TypeDispatched = "backhaul.route.dispatched.v1"
	TypeDelivered  = "backhaul.route.delivered.v1"
	TypeCancelled  = "backhaul.route.cancelled.v1"
	TypePinned     = "backhaul.route.pinned.v1"
	TypeEdited     = "backhaul.route.edited.v1"
	TypeRetraction = "backhaul.retraction.v1"
)

// The types that Backhaul gives out.
const (
	TypeRoute     = "backhaul.route.planned.v1"
	TypePlan      = "backhaul.plan.published.v1"
	TypeRunFailed = "backhaul.run.failed.v1"
	TypeRejected  = "backhaul.event.rejected.v1"
)

var inputTypes = []string{
	TypeSite, TypeCommodity, TypeUsage, TypeLanes, TypeTariff, TypeCalendar, TypeDemand, TypeRelease, TypeLimit,
	TypeInventory, TypeDispatched, TypeDelivered, TypeCancelled, TypePinned, TypeRetraction,
	TypeVehicle, TypeStacking, TypeFleet, TypeDock, TypeBans, TypeEdited,
}

// InputTypes lists the types that Backhaul takes in.
func InputTypes() []string { return slices.Clone(inputTypes) }

// IsInput reports whether Backhaul takes events of this one's type in.
func (e Event) IsInput() bool { return slices.Contains(inputTypes, e.Type) }

// Inputs are strict about their fields, since a misspelt one would silently become a zero.
// Outputs may gain fields.
var decoders = map[string]func([]byte) (Payload, error){
	TypeSite: strict[Site], TypeCommodity: strict[Commodity], TypeUsage: strict[Usage], TypeLanes: strict[Lanes],
	TypeTariff: strict[Tariff], TypeCalendar: strict[Calendar], TypeDemand: strict[Demand], TypeRelease: strict[Release],
	TypeLimit: strict[Limit], TypeInventory: strict[Inventory], TypeDispatched: strict[Dispatched],
	TypeDelivered: strict[Delivered], TypeCancelled: strict[Cancelled], TypePinned: strict[Pinned],
	TypeRetraction: strict[Retraction], TypeVehicle: strict[Vehicle], TypeStacking: strict[Stacking], TypeFleet: strict[Fleet],
	TypeDock: strict[Dock], TypeBans: strict[Bans], TypeEdited: strict[Edited],

	TypeRoute: open[Route], TypePlan: open[Plan],
	TypeRunFailed: open[RunFailed], TypeRejected: open[Rejected],
}
