package remote

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/lns/stock"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// portionDepots gives each worker the square root of its share of a depot's trucks. Exact shares would
// leave too little room for a move, and the workers' withdrawals mostly cancel out. The portions add up
// to at most the whole, since all workers would otherwise ship the same surplus.
func portionDepots(s *solution.Solution, assignments []*Assignment) {
	depots := s.Network().Depots
	trucks, total := make([]float64, depots), make([]float64, depots)
	for slot := range solution.Slot(s.Slots()) {
		trucks[s.Route(slot).Depot] += float64(min(1, s.Route(slot).Size))
	}
	for _, a := range assignments {
		a.portions = make([]float64, depots)
		for _, slot := range a.region.Routes {
			a.portions[s.Route(slot).Depot]++
		}
		for d, own := range a.portions {
			a.portions[d] = math.Sqrt((own + 0.125) / (trucks[d] + 1))
			total[d] += a.portions[d]
		}
	}
	for _, a := range assignments {
		for d := range a.portions {
			a.portions[d] /= max(1, total[d])
		}
	}
}

// portionQuotas allows the worker the trucks that its routes use, and part of those that nobody does.
// The solution's own searchers may take the same ones meanwhile, and the answer is then refused.
func (a *Assignment) portionQuotas(in *model.Instance, routes []model.Route) {
	model.CloneQuotas(in)
	for vertex := range len(in.Depots) + len(in.Customers) {
		whole, portion := a.portionOf(vertex)
		for vehicle := model.AnyVehicle; vehicle < len(in.SiteAt(vertex).Fleet) && (vehicle < 0 || vertex < len(in.Depots)); vehicle++ {
			quota := model.TruckQuota{Vertex: vertex, Vehicle: vehicle}.Quota(in)
			for day := range quota {
				quota[day] = int64(portion * float64(a.solution.Quotas.Left(model.TruckQuota{Vertex: whole, Day: day, Vehicle: vehicle})))
			}
		}
	}
	for _, route := range routes {
		for q := range model.QuotasOf(in, route) {
			q.Quota(in)[q.Day] = min(q.Quota(in)[q.Day]+1, model.MaxQuantity)
		}
	}
}

// portionOf returns the whole instance's vertex for one of the task's, and the worker's share of its spare trucks.
func (a *Assignment) portionOf(vertex int) (whole int, portion float64) {
	depots := len(a.portions)
	if vertex < depots {
		return vertex, a.portions[vertex] / 2
	}
	if vertex-depots < len(a.region.Customers) {
		portion = 1
	}
	return depots + a.customers[vertex-depots], portion
}

// depotRows divides stock and excess alike, so that a portion lies in the same band of cost as the whole.
func (a *Assignment) depotRows(source *random.Source) (rows stock.Rows) {
	n := a.solution.Network()
	for i, supply := range n.Supplies {
		rounding := source.Fraction()
		portion := func(quantity int32) int32 {
			// The conversion forbids fusing, which differs by processor.
			return int32(math.Floor(float64(float64(quantity)*a.portions[supply.Depot]) + rounding))
		}
		depot := slices.Clone(a.solution.Stock.Depot(int32(i)))
		stocks, limits := depot.Row(timeline.StockRow), depot.Row(timeline.LimitRow)
		breakpoints := slices.Clone(a.solution.Stock.DepotBreakpoints(int32(i)))
		for day, whole := range stocks[:n.Days] {
			stocks[day] = portion(whole)
			limits[day] = stocks[day] - portion(whole-limits[day])
			for index := range len(breakpoints) / (timeline.BreakpointRows * n.Stride) {
				levels, _ := breakpoints.Rows(index, n.Stride)
				levels[day] = portion(whole+levels[day]) - stocks[day]
			}
		}
		rows.Depots, rows.DepotBreakpoints = append(rows.Depots, depot...), append(rows.DepotBreakpoints, breakpoints...)
	}
	return rows
}
