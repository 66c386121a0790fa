package files

import (
	"cmp"
	"fmt"

	"github.com/backhaul/backhaul/adapters/files/internal/synthetic"
	"github.com/backhaul/backhaul/planner"
)

// Network describes a synthetic instance. Zero sizes mean 600 customers, 30 commodities, 21 days
// and a number of depots that suits the customers, 16 for 600.
type Network struct {
	Customers   int
	Depots      int
	Commodities int
	Days        int
	Seed        uint64
	// Tight gives the network as little stock and room as a real one has, and storage that is as dear.
	Tight bool
	// Vehicles adds three types of truck, weights, fleets, docks, capacities and closed weekends.
	Vehicles bool
}

// Generate invents a European network. The same description gives the same instance, whose day 0 is a Monday.
func Generate(network Network) (*planner.Instance, error) {
	size := synthetic.Size{
		Customers:   cmp.Or(network.Customers, 600),
		Commodities: cmp.Or(network.Commodities, 30),
		Days:        cmp.Or(network.Days, 21),
	}
	size.Depots = cmp.Or(network.Depots, min(2+size.Customers/42, 32))
	for _, limit := range []struct {
		name           string
		value, highest int
	}{
		{"depots", size.Depots, planner.MaxSites - 1},
		{"customers", size.Customers, planner.MaxSites - size.Depots},
		{"commodities", size.Commodities, planner.MaxCommodities},
		{"days", size.Days, planner.MaxDays},
	} {
		if limit.value < 1 || limit.value > limit.highest {
			return nil, fmt.Errorf("the number of %s is %d, allowed are 1 to %d", limit.name, limit.value, limit.highest)
		}
	}
	in := synthetic.Continent(size, network.Seed)
	if network.Tight {
		synthetic.Tighten(in, network.Seed)
	}
	if network.Vehicles {
		synthetic.AddTransport(in, network.Seed)
	}
	return in, nil
}
