package anneal

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Loan is a region that another process searches. Until the loan ends, the state's own workers leave its
// routes and customers alone.
type Loan struct {
	state *State
	region
	// seen are the region's customers and all others that its routes stop at, numbered as in the instance.
	seen []int
	// portions say how much of each depot's stock and storage the borrower sees.
	portions []float64
}

// Lend cuts a state that is not strict into regions, and lends some of them. Adopt or End must follow
// for each loan.
func (s *State) Lend(count, regions int, random *Random) []*Loan {
	loans, turn := make([]*Loan, count), random.Next()
	for i := range loans {
		loans[i] = &Loan{state: s}
		s.cut(share{i, regions, turn}, &loans[i].region)
	}
	s.portionDepots(loans)
	for _, loan := range loans {
		loan.mark(true)
		for _, index := range loan.starts {
			s.leave(index)
		}
	}
	s.redrawTour()
	return loans
}

// End gives the region back as it was lent.
func (l *Loan) End() {
	for _, index := range l.starts {
		l.state.enter(index)
	}
	l.mark(false)
	l.state.redrawTour()
}

func (l *Loan) mark(lent bool) {
	s := l.state
	for _, customer := range l.customers {
		s.lent[customer] = lent
	}
	for _, index := range l.starts {
		s.routes[index].lent = lent
	}
}

// redrawTour must follow a change in what is lent.
func (s *State) redrawTour() {
	s.tour = slices.DeleteFunc(slices.Clone(s.wholeTour), func(customer vertex) bool { return s.lent[customer] })
	s.dropCopies()
}

// portionDepots goes by the root of a loan's share of a depot's trucks: the borrowers' draws mostly cancel,
// and exact shares would be too small to move in. But all of them correct the same surplus at once, so
// together they get no more than the whole.
func (s *State) portionDepots(loans []*Loan) {
	trucks, total := make([]float64, s.depots), make([]float64, s.depots)
	for i := range s.routes {
		trucks[s.routes[i].depot] += float64(min(1, s.routes[i].size))
	}
	for _, loan := range loans {
		loan.portions = make([]float64, s.depots)
		for _, index := range loan.starts {
			loan.portions[s.routes[index].depot]++
		}
		for d, own := range loan.portions {
			loan.portions[d] = math.Sqrt((own + 0.125) / (trucks[d] + 1))
			total[d] += loan.portions[d]
		}
	}
	for _, loan := range loans {
		for d := range loan.portions {
			loan.portions[d] /= max(1, total[d])
		}
	}
}

// Task describes the loan to its borrower.
func (l *Loan) Task(work int64, temperature float64, menu *Menu, random *Random) *Task {
	s := l.state
	task := &Task{
		DepotRows: l.depotRows(random), Stability: s.stability.given, Units: s.units,
		Options: slices.Clone(menu.table[:]), Work: work, Temperature: temperature, Seed: Random(random.Next()),
	}
	local := func(customer int) int {
		if !slices.Contains(l.seen, customer) {
			l.seen = append(l.seen, customer)
			task.CustomerRows = append(task.CustomerRows, s.rowsOf(vertex(s.depots+customer))...)
		}
		return slices.Index(l.seen, customer)
	}
	for _, customer := range l.customers {
		local(int(customer) - s.depots)
	}
	for _, index := range l.starts {
		r := &s.routes[index]
		task.Routes = append(task.Routes, s.encode(r).Renumbered(local))
		if r.anchor != nil && r.anchor.size > 0 {
			task.Previous = append(task.Previous, r.anchor.given.Renumbered(local))
		}
	}
	task.Instance = s.instance.Subset(l.seen)
	task.Instance.Depots = slices.Clone(task.Instance.Depots)
	for d := range task.Instance.Depots {
		task.Instance.Depots[d].Stocks = make([]model.Stock, len(s.instance.Commodities))
	}
	for _, supply := range s.supplies {
		task.Instance.Depots[supply.depot].Stocks[supply.commodity].Initial = 1
	}
	return task
}

// depotRows divides stock and excess alike, so that a portion lies in the same band of cost as the whole.
func (l *Loan) depotRows(random *Random) []int32 {
	s := l.state
	rows := slices.Clone(s.depotRows)
	for i, supply := range s.supplies {
		rounding := random.Fraction()
		portion := func(quantity int32) int32 {
			// The conversion forbids fusing, which differs by processor.
			return int32(math.Floor(float64(float64(quantity)*l.portions[supply.depot]) + rounding))
		}
		depot := s.depotIn(rows, int32(i))
		stocks, limits := depot.Row(timeline.StockRow), depot.Row(timeline.LimitRow)
		for day, stock := range stocks[:s.days] {
			stocks[day] = portion(stock)
			limits[day] = stocks[day] - portion(stock-limits[day])
		}
	}
	return rows
}

// rowsOf returns the timelines of all of a customer's demands.
func (s *State) rowsOf(customer vertex) []int32 {
	size := timeline.CustomerRows * s.stride
	return s.customerRows[int(s.sites[customer].firstDemand)*size : int(s.sites[customer].endDemand)*size]
}
