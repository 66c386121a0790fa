// Package solution reads and writes plans in the solution formats of both instance formats.
package solution

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/backhaul/backhaul/adapters/files/internal/words"
	"github.com/backhaul/backhaul/planner"
)

// maxItems bounds a plan's trucks, stops and load items together, so that a few bytes that ask for
// many copies cannot fill the memory.
const maxItems = 5_000_000

// dialect holds a format's labels.
type dialect struct {
	day, depot, stops, customer, commodity string
	// dated formats state each arrival day; the other states a number of copies.
	dated bool
}

var (
	library  = dialect{"t", "d", "C", "c", "m", true}
	dispatch = dialect{"j", "u", "F", "f", "e", false}
)

// Read parses a plan in either format. It leaves broken rules to the evaluator, except for a stated
// arrival day that differs from the instance's travel times, which a plan cannot express.
func Read(name string, source io.Reader, in *planner.Instance) (planner.Plan, error) {
	s, err := words.NewScanner(name, source)
	if err != nil {
		return planner.Plan{}, err
	}
	s.Need(`the header "R routes"`)
	var plan planner.Plan
	announced, items := s.Whole("R", 0, maxItems), 0
	for i := int64(0); i < announced && s.Need("another route"); i++ {
		route, copies := readRoute(s, in)
		if items += copies * size(route); items > maxItems {
			s.Fail("the plan has more than %d trucks, stops and load items", maxItems)
			break
		}
		for range copies {
			plan.Routes = append(plan.Routes, route.Clone())
		}
	}
	if s.Line() {
		s.Fail("there are more than the %d routes that the header announces", announced)
	}
	return plan, s.Err()
}

func size(route planner.Route) int {
	items := 1
	for _, stop := range route.Stops {
		items += 1 + len(stop.Load)
	}
	return items
}

func readRoute(s *words.Scanner, in *planner.Instance) (route planner.Route, copies int) {
	s.Whole("r", 0, math.MaxInt32)
	d, copies := library, 1
	if s.At(dispatch.day) {
		d = dispatch
	}
	route.Day = s.Index(d.day, math.MaxInt32)
	if !d.dated {
		copies = s.Index("x", maxItems)
	}
	route.Depot = s.Index(d.depot, len(in.Depots))
	if s.At("v") {
		route.Vehicle = s.Index("v", len(in.VehicleTypes()))
	}
	var stated []int
	for stops := s.Index(d.stops, math.MaxInt32); len(route.Stops) < stops && s.Err() == nil; {
		stop := planner.Stop{Customer: s.Index(d.customer, len(in.Customers))}
		if d.dated {
			stated = append(stated, s.Index(d.day, math.MaxInt32))
		}
		if s.At("w") {
			stop.Wait = s.Index("w", planner.MaxDays+1)
		}
		for m := range in.Commodities {
			s.Exactly(d.commodity, m)
			if quantity := s.Whole("q", -planner.MaxQuantity, planner.MaxQuantity); quantity != 0 {
				stop.Load = append(stop.Load, planner.Item{Commodity: m, Quantity: quantity})
			}
		}
		route.Stops = append(route.Stops, stop)
	}
	if s.Err() == nil && d.dated {
		for i, day := range in.ArrivalDays(route) {
			if day != stated[i] {
				s.Fail("stop %d states arrival on day %d, but the travel times give day %d", i+1, stated[i], day)
			}
		}
	}
	return route, copies
}

// Write writes a line for each truck: in the dispatch format if the instance has no travel times,
// else in the library's.
func Write(target io.Writer, in *planner.Instance, plan planner.Plan) error {
	d := library
	if in.Hours == nil {
		d = dispatch
	}
	out := bufio.NewWriter(target)
	fmt.Fprintf(out, "R %d\n", len(plan.Routes))
	var line []byte
	pair := func(label string, value int64) {
		line = append(strconv.AppendInt(append(append(line, label...), ' '), value, 10), ' ')
	}
	quantities := make([]int64, len(in.Commodities))
	for r, route := range plan.Routes {
		line = line[:0]
		pair("r", int64(r))
		pair(d.day, int64(route.Day))
		if !d.dated {
			pair("x", 1)
		}
		pair(d.depot, int64(route.Depot))
		if len(in.Vehicles) > 0 {
			pair("v", int64(route.Vehicle))
		}
		pair(d.stops, int64(len(route.Stops)))
		for i, day := range in.ArrivalDays(route) {
			pair(d.customer, int64(route.Stops[i].Customer))
			if d.dated {
				pair(d.day, int64(day))
			}
			if wait := route.Stops[i].Wait; wait > 0 {
				pair("w", int64(wait))
			}
			clear(quantities)
			for _, item := range route.Stops[i].Load {
				quantities[item.Commodity] += item.Quantity
			}
			for m, quantity := range quantities {
				pair(d.commodity, int64(m))
				pair("q", quantity)
			}
		}
		line[len(line)-1] = '\n'
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}
