package dimacs

import (
	"bufio"
	"fmt"
	"io"
	"runtime"
	"strconv"
	"time"

	"github.com/backhaul/backhaul/adapters/files/internal/words"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// Write writes a plan in the challenge's solution format, which lists every truck of every day.
func Write(target io.Writer, in *planner.Instance, plan planner.Plan, took time.Duration) error {
	out := bufio.NewWriter(target)
	for day := range in.Days - 1 {
		fmt.Fprintf(out, "Day %d\n", day+1)
		var listed int64
		for _, route := range plan.Routes {
			if route.Day == day {
				listed++
				writeRoute(out, listed, route)
			}
		}
		for listed++; listed <= in.Depots[0].Fleet[0][day]; listed++ {
			writeRoute(out, listed, planner.Route{})
		}
	}
	cost := planner.Evaluate(in, plan).Cost
	fmt.Fprintln(out, units.WholeMoney(in.Scale, cost.Km))
	for _, amount := range []int64{cost.CustomerExcess, cost.DepotExcess, cost.Km + cost.CustomerExcess + cost.DepotExcess} {
		fmt.Fprintf(out, "%d.%02d\n", amount/hundred, amount%hundred)
	}
	fmt.Fprintf(out, "%s\n%.2f\n", runtime.GOARCH, took.Seconds())
	return out.Flush()
}

func writeRoute(out io.Writer, number int64, route planner.Route) {
	fmt.Fprintf(out, "Route %d: 0", number)
	for _, stop := range route.Stops {
		var quantity int64
		for _, item := range stop.Load {
			quantity += item.Quantity
		}
		fmt.Fprintf(out, " - %d ( %d )", stop.Customer+1, quantity)
	}
	fmt.Fprintln(out, " - 0")
}

// ReadSolution parses a plan in the challenge's format. It ignores the costs that follow the routes.
func ReadSolution(name string, source io.Reader, in *planner.Instance) (plan planner.Plan, err error) {
	s, err := words.NewScanner(name, source)
	if err != nil {
		return plan, err
	}
	more := s.Need(`"Day 1"`)
	for day := 0; day < in.Days-1 && s.Err() == nil; day++ {
		s.Exactly("Day", day+1)
		more = s.Line()
		for number := 1; more && s.At("Route"); number++ {
			route := readRoute(s, in, number)
			if len(route.Stops) > 0 {
				route.Day = day
				plan.Routes = append(plan.Routes, route)
			}
			more = s.Line()
		}
	}
	if more && s.At("Day") {
		s.Fail("the instance has only %d days", in.Days-1)
	}
	return plan, s.Err()
}

func readRoute(s *words.Scanner, in *planner.Instance, number int) (route planner.Route) {
	s.Label("Route")
	s.Exactly(strconv.Itoa(number)+":", 0)
	for {
		site := s.Index("-", len(in.Customers)+1)
		if site == 0 {
			return route
		}
		load := []planner.Item{{Quantity: s.Whole("(", 0, planner.MaxQuantity)}}
		s.Label(")")
		route.Stops = append(route.Stops, planner.Stop{Customer: site - 1, Load: load})
	}
}

// Shortages lists the customers that run out under a plan. The model only prices that, and the challenge forbids it.
func Shortages(in *planner.Instance, plan planner.Plan) (broken []planner.Violation) {
	for c, timelines := range planner.Project(in, plan).Customers {
		for day, short := range timelines[0].Short {
			if short > 0 {
				detail := fmt.Sprintf("customer %s lacks %d on day %d of the challenge", in.Customers[c].Code, short, day)
				broken = append(broken, planner.Violation{Rule: "shortage", Route: -1, Detail: detail})
				break
			}
		}
	}
	return broken
}
