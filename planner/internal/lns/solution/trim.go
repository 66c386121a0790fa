package solution

// MakeStrict takes overdrawn stock back from the deliveries that miss it least, and from then on
// charges true costs.
func (s *Solution) MakeStrict() {
	if s.Stock.Strict() {
		return
	}
	s.Stock.MakeStrict()
	for supply, deliveries := range s.deliveriesBySupply() {
		depot := s.Stock.Depot(int32(supply))
		for day := range s.net.Days {
			for depot[day] < 0 {
				// A large overdraft is taken back in a few dozen steps rather than unit by unit.
				s.trimCheapest(deliveries, day, 1-depot[day]/16)
			}
		}
	}
	s.revision++
}

// delivery is one commodity at one stop.
type delivery struct {
	route          *Route
	quantity       *int32
	demand, supply int32
	arrival        int8
}

func (s *Solution) deliveriesBySupply() [][]delivery {
	n := s.net
	deliveries := make([][]delivery, len(n.Supplies))
	for slot := range s.routes {
		r := &s.routes[slot]
		for stop, customer := range r.Customers() {
			load := n.StopLoad(&r.Truck, stop)
			for i, quantity := range load {
				if demand := n.Sites[customer].FirstDemand + int32(i); quantity > 0 {
					supply := n.SupplyFor(r.Depot, demand)
					deliveries[supply] = append(deliveries[supply], delivery{r, &load[i], demand, supply, r.Arrivals[stop]})
				}
			}
		}
	}
	return deliveries
}

// trimCheapest takes up to some units from one of the deliveries that leave by a day.
func (s *Solution) trimCheapest(deliveries []delivery, day int, units int32) {
	var chosen *delivery
	var least int64
	for i := range deliveries {
		d := &deliveries[i]
		if int(d.route.Day) > day || *d.quantity == 0 {
			continue
		}
		loss := s.takeBack(d, 1)
		*d.quantity++
		s.Stock.Undo()
		if chosen == nil || loss < least {
			chosen, least = d, loss
		}
	}
	units = min(units, *chosen.quantity)
	s.takeBack(chosen, units)
	s.Stock.Keep()
	r := chosen.route
	r.Free, _ = s.net.RoomLeft(&r.Truck, &s.net.Vehicles[r.Vehicle])
	r.ChangeCost = s.changeCost(&r.Truck, r.Previous)
}

// takeBack lowers a delivery, and returns what that adds to the costs of stock and of change.
func (s *Solution) takeBack(d *delivery, units int32) int64 {
	*d.quantity -= units
	s.Stock.Deliver(d.demand, d.arrival, -units)
	s.Stock.Withdraw(d.supply, d.route.Day, -units)
	return s.Stock.Delta() + s.changeCost(&d.route.Truck, d.route.Previous) - d.route.ChangeCost
}
