package bound

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/bound/dual"
	"github.com/backhaul/backhaul/planner/internal/model"
)

const noRow = -1

// When a row is overused by a day's quantity, its price moves by these multiples of a unit's usual carriage.
// They affect only how fast the bound rises.
const (
	nightStep   = 0.12
	demandStep  = 0.24
	releaseStep = 0.6
	excessStep  = 0.12
)

// relaxation holds the rows of the linear program whose columns are groups of visits. Its costs are changes
// to the plan with no trucks.
type relaxation struct {
	*problem
	vehicles []model.Vehicle
	// room is indexed [vehicle][commodity]: the units that fit in an empty truck.
	room [][]float64
	rows []dual.Row
	// customers lists the stocks that each can receive, and depots is indexed [depot][commodity].
	customers [][]customerRows
	depots    [][]depotRows
	rings     rings
}

// customerRows are the rows of one commodity at a customer.
type customerRows struct {
	commodity int
	// demand is, by day, the row of the units that meet demand which would be lost without trucks.
	demand []int
	// night is, by night, the row of the delivered units that are in stock.
	night []int
}

// depotRows are the rows of one commodity at a depot. It has none if no unit can leave.
type depotRows struct {
	// release is, by day, the row of the units that trucks take from that day's release.
	release []int
	// excess is, by night, the row of the units that have left, if that saves an excess cost.
	excess []int
}

// newRelaxation starts from prices that prove about as much as the flow relaxation does.
func newRelaxation(p *problem) *relaxation {
	in := p.in
	r := &relaxation{problem: p, vehicles: in.VehicleTypes(), customers: make([][]customerRows, len(in.Customers))}
	for v := range r.vehicles {
		r.room = append(r.room, make([]float64, len(in.Commodities)))
		for m := range in.Commodities {
			r.room[v][m] = float64(in.Room(model.Route{Vehicle: v}, m))
		}
	}
	carriage := r.usualCarriage()
	for c := range in.Customers {
		for m := range in.Commodities {
			if in.Carries(c, m) {
				r.customers[c] = append(r.customers[c], r.addCustomer(c, m, carriage[m]))
			}
		}
	}
	for d := range in.Depots {
		r.depots = append(r.depots, make([]depotRows, len(in.Commodities)))
		for m := range in.Commodities {
			r.depots[d][m] = r.addDepot(d, m, carriage[m])
		}
	}
	r.addRings()
	return r
}

// usualCarriage estimates, by commodity, what it costs to bring a unit to a customer.
func (r *relaxation) usualCarriage() []float64 {
	vehicle := model.UsualVehicle(r.in)
	v, price, lanes := &r.vehicles[vehicle], 1.0, 1.0
	shares, demanded := make([]float64, len(r.in.Commodities)), 0.0
	for m := range shares {
		shares[m] = min(1, float64(model.LengthByFill(r.in, v, m))/float64(v.Length))
	}
	for c := range r.in.Customers {
		for d := range r.in.Depots {
			price, lanes = price+float64(r.in.DirectPrice(v, d, c)), lanes+1
		}
		for m, share := range shares {
			demanded += share * float64(1+r.idle.Customers[c][m].Short.Sum())
		}
	}
	// Trucks are part empty if all that their stops ever need does not fill them.
	fill := min(1, demanded/float64(len(r.in.Customers))*float64(v.MaxStops)/2)
	for m := range shares {
		shares[m] *= price / lanes / fill
	}
	return shares
}

func (r *relaxation) addRow(row dual.Row) int {
	r.rows = append(r.rows, row)
	return len(r.rows) - 1
}

func noRows(days int) []int { return slices.Repeat([]int{noRow}, days) }

func (r *relaxation) addCustomer(c, m int, carriage float64) customerRows {
	days, stock, idle := r.in.Days, &r.in.Customers[c].Stocks[m], &r.idle.Customers[c][m]
	rows := customerRows{commodity: m, demand: noRows(days), night: noRows(days)}
	holding, shortage := float64(stock.HoldingCost), float64(stock.ShortageCost)
	crowded, daily := holding+float64(stock.ExcessCost), 1+float64(idle.Short.Sum())/float64(days)
	arriving := slices.Concat(r.flows[m].Prices[r.in.Vertex(c)], []float64{0})
	for night := range days {
		room, short := float64(max(0, stock.Limit.At(night)-idle.Evening.At(night))), 0.0
		if night+1 < days {
			short = float64(idle.Short.At(night + 1))
		}
		start := arriving[night] - arriving[night+1]
		if short > room {
			start = max(start, arriving[night]+shortage)
		}
		start = min(max(start, holding), crowded)
		rows.night[night] = r.addRow(dual.Row{
			Kink: room, Cost: holding * room, Low: holding, High: crowded, Start: start, Step: nightStep * carriage / daily,
		})
		if short > 0 {
			rows.demand[night+1] = r.addRow(dual.Row{
				Kink: short, Cost: -shortage * short, Low: -shortage, High: math.Inf(1),
				Start: arriving[night] - start, Step: demandStep * carriage / short,
			})
		}
	}
	return rows
}

func (r *relaxation) addDepot(d, m int, carriage float64) depotRows {
	days, stock, evening, savings := r.in.Days, &r.in.Depots[d].Stocks[m], r.idle.Depots[d][m].Evening, r.flows[m].Prices[d]
	if savings == nil {
		return depotRows{}
	}
	rows := depotRows{release: noRows(days), excess: noRows(days)}
	excessCost, daily := float64(stock.ExcessCost), 1+float64(evening[days-1])/float64(days)
	var scarcity, later float64
	for night := days - 1; night >= 0; night-- {
		// The flow's price of a night is scarcity where it is positive, and saved excess where it is negative.
		start := later - savings[night] + float64(stock.HoldingCost)
		scarcity, later = scarcity+max(0, start), savings[night]
		if excess := float64(evening[night] - stock.Limit.At(night)); excess > 0 && excessCost > 0 {
			rows.excess[night] = r.addRow(dual.Row{
				Kink: excess, Cost: -excessCost * excess, Low: -excessCost, Start: start, Step: excessStep * carriage / daily,
			})
		}
		released := float64(evening[night])
		if night > 0 {
			released -= float64(evening[night-1])
		}
		if released > 0 {
			rows.release[night] = r.addRow(dual.Row{Kink: released, High: math.Inf(1), Start: scarcity, Step: releaseStep * carriage / released})
		}
	}
	return rows
}
