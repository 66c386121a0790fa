package explain

import (
	"fmt"
	"slices"

	"github.com/backhaul/backhaul/daemon/internal/geography"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// Fault is master data that keeps demand from being met, whatever the plan.
type Fault struct {
	Reason Reason
	// Site or Commodity is empty if the fault is not about one.
	Site, Commodity string
	Detail          string
}

// Faults checks the master data of a valid instance.
func Faults(in *planner.Instance) []Fault {
	return slices.Concat(oversized(in), unserved(in), unpriced(in), unreachable(in), misplaced(in))
}

func inDemand(stock planner.Stock) bool { return stock.Used && !stock.Flow.IsZero() }

func unpriced(in *planner.Instance) (faults []Fault) {
	for _, customer := range in.Customers {
		for m, stock := range customer.Stocks {
			if inDemand(stock) && stock.ShortageCost == 0 {
				faults = append(faults, Fault{NoShortageCost, customer.Code, in.Commodities[m].Code,
					"there is demand but the shortage cost is 0, so no truck is worth sending"})
			}
		}
	}
	return faults
}

// misplaced finds the sites that lie far from the others, but would not if their coordinates were
// swapped, and those without coordinates in a network that mostly has them.
func misplaced(in *planner.Instance) (faults []Fault) {
	const farKm, timesNearer, fewestToCompare = 1500, 3, 3
	sites := slices.Concat(in.Depots, in.Customers)
	var known []geography.Point
	for i := range sites {
		if point := geography.Of(&sites[i]); point.Known() {
			known = append(known, point)
		}
	}
	if 2*len(known) < len(sites) {
		return nil
	}
	middle := geography.Median(known)
	if len(known) < fewestToCompare {
		middle = known[0]
	}
	for i, site := range sites {
		point, swapped := geography.Of(&sites[i]), geography.Point{Latitude: site.Longitude, Longitude: site.Latitude}
		if !point.Known() {
			faults = append(faults, Fault{SuspectCoordinates, site.Code, "", "its latitude and longitude are 0 or missing, so no lane can be estimated for it"})
		} else if km := point.Km(middle); km > farKm && km > timesNearer*swapped.Km(middle) {
			faults = append(faults, Fault{SuspectCoordinates, site.Code, "", fmt.Sprintf(
				"latitude %v and longitude %v lie %.0f km from the middle of the network, and seem to be swapped", site.Latitude, site.Longitude, km)})
		}
	}
	return faults
}

// faultIndex holds faults by reason, site and commodity, with no detail in the key.
type faultIndex map[Fault]Fault

func indexFaults(in *planner.Instance) faultIndex {
	index := faultIndex{}
	for _, fault := range Faults(in) {
		index[Fault{fault.Reason, fault.Site, fault.Commodity, ""}] = fault
	}
	return index
}

// faultBehind returns the fault, if any, that is the real cause of a shortage with some other reason.
func (s *supply) faultBehind(customer int, reason Reason) (Fault, bool) {
	in := s.Instance
	site, commodity := in.Customers[customer].Code, in.Commodities[s.commodity].Code
	suspects := []Fault{
		{Reason: DoesNotFit, Commodity: commodity}, {Reason: TooHeavy, Commodity: commodity}, {Reason: NoVehicle, Site: site},
		{Reason: DoesNotFit, Site: site, Commodity: commodity}, {Reason: TooHeavy, Site: site, Commodity: commodity},
		{Reason: NoShortageCost, Site: site, Commodity: commodity},
	}
	if reason != NoStock && reason != SiteClosed {
		suspects = append(suspects, s.misplacedEnds(customer)...)
	}
	if reason != SiteClosed {
		suspects = append(suspects, Fault{Reason: Unreachable, Site: site})
	}
	for _, suspect := range suspects {
		if fault, found := s.faults[suspect]; found {
			return fault, true
		}
	}
	return Fault{}, false
}

// misplacedEnds names the ends of the customer's nearest lane from a depot with the commodity, if that lane
// is missing or as long as the coordinates say. A shorter one was given, so the coordinates do not matter.
func (s *supply) misplacedEnds(customer int) []Fault {
	in, to := s.Instance, s.Instance.Vertex(customer)
	nearest := -1
	for d, depot := range in.Depots {
		stock := depot.Stocks[s.commodity]
		if stock.Initial+stock.Flow.Sum() > 0 && (nearest < 0 || in.Km[d][to] < in.Km[nearest][to]) {
			nearest = d
		}
	}
	if nearest < 0 {
		return nil
	}
	from, site := geography.Of(&in.Depots[nearest]), geography.Of(&in.Customers[customer])
	estimated := from.Known() && site.Known() && units.Km(in.Scale, int64(in.Km[nearest][to])).Float() >= from.Km(site)
	if !estimated && s.travelDays(nearest, customer) < in.Days {
		return nil
	}
	return []Fault{{Reason: SuspectCoordinates, Site: in.Customers[customer].Code}, {Reason: SuspectCoordinates, Site: in.Depots[nearest].Code}}
}
