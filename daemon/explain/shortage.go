package explain

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
)

// Reason says why a shortage remains.
type Reason string

// The reasons. They weigh one more direct truck, with the rest of the plan left as it is.
const (
	// NoStock means that no depot has any of the commodity to spare by the day of the demand.
	NoStock Reason = "no-stock"
	// TooLate means that no truck with spare stock can arrive by the evening before the demand.
	TooLate Reason = "too-late"
	// SiteClosed means that such a truck would meet a closed depot or customer.
	SiteClosed Reason = "site-closed"
	// DrivingBan means that a driving ban would make such a truck too late.
	DrivingBan Reason = "driving-ban"
	// NoTruckLeft means that the depot's fleet is used up on every day that is early enough.
	NoTruckLeft Reason = "no-truck-left"
	// DockFull means that the depot or the customer can take no more trucks on those days.
	DockFull Reason = "dock-full"
	// NoRoom means that the customer's stock is at its capacity before the demand.
	NoRoom Reason = "no-room"
	// CheaperThanTruck means that a truck could come, and the plan pays for the shortage instead.
	CheaperThanTruck Reason = "cheaper-than-truck"
)

// These reasons are faults in the master data. See Faults.
const (
	// DoesNotFit means that one unit of the commodity is longer than a truck.
	DoesNotFit Reason = "does-not-fit"
	// TooHeavy means that one unit of the commodity weighs more than a truck may carry.
	TooHeavy Reason = "too-heavy"
	// NoVehicle means that no type of truck suits both a depot and the customer.
	NoVehicle Reason = "no-vehicle"
	// NoShortageCost means that the demand may go unmet free of charge.
	NoShortageCost Reason = "no-shortage-cost"
	// Unreachable means that no lane or open day lets a truck reach the customer within the horizon.
	Unreachable Reason = "unreachable"
	// SuspectCoordinates means that a site's latitude and longitude are missing or seem to be swapped.
	SuspectCoordinates Reason = "suspect-coordinates"
)

// Shortage is the unmet demand of one customer for one commodity that has one reason.
type Shortage struct {
	Customer  string   `json:"customer"`
	Commodity string   `json:"commodity"`
	Days      []string `json:"days"`
	Quantity  int64    `json:"quantity"`
	Cost      int64    `json:"cost"`
	Reason    Reason   `json:"reason"`
	// Detail gives the facts behind the reason, for the first of the days.
	Detail string `json:"detail"`
	// ExactCost is set if the cost has decimals.
	ExactCost events.Decimal `json:"exact_cost,omitzero"`
	Currency  string         `json:"currency,omitempty"`
}

// String tells the explanation in two lines.
func (s Shortage) String() string {
	when := "on " + s.Days[0]
	if len(s.Days) > 1 {
		when = fmt.Sprintf("on %d days from %s", len(s.Days), s.Days[0])
	}
	return fmt.Sprintf("%s lacks %d of %s %s, at a cost of %s: %s\n  %s\n",
		s.Customer, s.Quantity, s.Commodity, when, units.MoneyText(s.ExactCost.Or(s.Cost), s.Currency), s.Reason, s.Detail)
}

// Shortages explains all unmet demand, dearest first.
func (e *Explainer) Shortages() []Shortage {
	shortages, faults := []Shortage{}, indexFaults(e.Instance)
	for commodity := range e.Instance.Commodities {
		supply := e.supplyOf(commodity, faults)
		for customer := range e.Instance.Customers {
			shortages = append(shortages, supply.shortagesAt(customer)...)
		}
	}
	slices.SortStableFunc(shortages, func(a, b Shortage) int { return cmp.Compare(b.Cost, a.Cost) })
	scale := e.Instance.Scale
	for i := range shortages {
		s := &shortages[i]
		s.Cost, s.ExactCost = units.Money(scale, s.Cost).Split()
		s.Currency = scale.Currency
	}
	return shortages
}

// ByUrgency sorts shortages of a plan with dates by their first day. Those of one day keep their order.
func ByUrgency(shortages []Shortage) {
	slices.SortStableFunc(shortages, func(a, b Shortage) int { return cmp.Compare(a.Days[0], b.Days[0]) })
}

func (s *supply) shortagesAt(customer int) []Shortage {
	site := &s.Instance.Customers[customer]
	short := s.Projection.Customers[customer][s.commodity].Short
	if short.IsZero() {
		return nil
	}
	var found []Shortage
	trips := s.tripsTo(customer)
	for day, quantity := range short {
		if quantity == 0 {
			continue
		}
		reason, detail := s.diagnose(customer, day, trips)
		i := slices.IndexFunc(found, func(other Shortage) bool { return other.Reason == reason })
		if i < 0 {
			i = len(found)
			found = append(found, Shortage{
				Customer: site.Code, Commodity: s.Instance.Commodities[s.commodity].Code, Reason: reason, Detail: detail(),
			})
		}
		found[i].Days = append(found[i].Days, s.DayName(day))
		found[i].Quantity += quantity
		found[i].Cost += quantity * site.Stocks[s.commodity].ShortageCost
	}
	return found
}
