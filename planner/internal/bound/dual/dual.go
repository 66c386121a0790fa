// Package dual finds good prices for the rows of a large linear program whose columns arrive over time.
//
// The program chooses amounts of columns, none negative, at the least cost. Each row adds a convex function of
// its use. If no column's cost is negative at some prices of the rows, then no choice costs less than Value
// at those prices. This package only proposes prices, so no proof rests on its precision.
//
// It uses the method of multipliers, with coordinate descent on the columns: a row's price differs from its
// last settled value in proportion to the row's use beyond its kink.
package dual

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// patience is the number of times in a row that Forget spares a column which is not in use.
const patience = 1

// Row costs Cost at a use of Kink, and has the slope Low below that use and High above it.
type Row struct {
	Kink, Cost, Low, High float64
	// Start is the first price, and Step is how far the price moves for each unit of use beyond the kink.
	Start, Step float64
}

// Entry is how much of a row one unit of a column uses.
type Entry struct {
	Row int32
	Use float32
}

// Column is something that the program may do any amount of.
type Column struct {
	// Source is the caller's number for what the column was made from.
	Source  int
	Cost    float64
	Entries []Entry
}

type column struct {
	Column
	amount float64
	unused int
}

// price is the part of a row that sweeps work on.
type price struct {
	// free is the price before it is held between low and high.
	free, low, high, step float64
}

func (p *price) held() float64 {
	switch {
	case p.free < p.low:
		return p.low
	case p.free > p.high:
		return p.high
	}
	return p.free
}

// Program is a linear program and the state of the search for its prices.
type Program struct {
	rows    []Row
	prices  []price
	settled []float64
	columns []column
	random  *rand.Rand
}

// NewProgram returns a program with no columns.
func NewProgram(rows []Row) *Program {
	p := &Program{rows: rows, random: rand.New(rand.NewPCG(1, 1))}
	for _, row := range rows {
		start := min(max(row.Start, row.Low), row.High)
		p.prices = append(p.prices, price{free: start - row.Step*row.Kink, low: row.Low, high: row.High, step: row.Step})
		p.settled = append(p.settled, start)
	}
	return p
}

// Add offers a column, whose entries may name a row more than once. It reorders them, and keeps a copy.
func (p *Program) Add(c Column) {
	slices.SortFunc(c.Entries, func(a, b Entry) int { return cmp.Compare(a.Row, b.Row) })
	merged := c.Entries[:0]
	for _, entry := range c.Entries {
		if last := len(merged) - 1; last >= 0 && merged[last].Row == entry.Row {
			merged[last].Use += entry.Use
		} else {
			merged = append(merged, entry)
		}
	}
	c.Entries = slices.Clone(merged)
	p.columns = append(p.columns, column{Column: c})
}

// Sources lists the sources of the columns, each once and in order.
func (p *Program) Sources() []int {
	sources := make([]int, len(p.columns))
	for i := range p.columns {
		sources[i] = p.columns[i].Source
	}
	slices.Sort(sources)
	return slices.Compact(sources)
}

// Prices returns the present price of each row.
func (p *Program) Prices() []float64 {
	prices := make([]float64, len(p.prices))
	for i := range prices {
		prices[i] = p.prices[i].held()
	}
	return prices
}

// Value returns what some prices prove, less a margin for the rounding of its sum. Each price must lie
// between the slopes of its row.
func (p *Program) Value(prices []float64) float64 {
	const relativeError = 1e-11
	var value, magnitude float64
	for i, row := range p.rows {
		value += row.Cost - prices[i]*row.Kink
		magnitude += math.Abs(row.Cost) + math.Abs(prices[i]*row.Kink)
	}
	return value - relativeError*magnitude
}

// Sweep improves the amount of each column once, in a random order.
func (p *Program) Sweep() {
	p.random.Shuffle(len(p.columns), func(i, j int) { p.columns[i], p.columns[j] = p.columns[j], p.columns[i] })
	for i := range p.columns {
		p.improve(&p.columns[i])
	}
}

// improve moves a column's amount towards that at which its cost is zero, and never past it.
func (p *Program) improve(c *column) {
	const leastSlope = 1e-12
	cost, slope := c.Cost, leastSlope
	for _, entry := range c.Entries {
		price, use := &p.prices[entry.Row], float64(entry.Use)
		held := price.held()
		cost += use * held
		if held == price.free {
			slope += use * use * price.step
		}
	}
	change := max(-c.amount, -cost/slope)
	if change == 0 {
		return
	}
	// Prices that are now held at a limit may start to move on the way.
	for _, entry := range c.Entries {
		price, use := &p.prices[entry.Row], float64(entry.Use)
		after := price.free + change*use*price.step
		if price.free < price.low && after > price.low || price.free > price.high && after < price.high {
			slope += use * use * price.step
		}
	}
	change = max(-c.amount, -cost/slope)
	c.amount += change
	for _, entry := range c.Entries {
		price := &p.prices[entry.Row]
		price.free += change * float64(entry.Use) * price.step
	}
}

// Settle makes the present prices those that further moves start from.
func (p *Program) Settle() {
	for i := range p.prices {
		price := &p.prices[i]
		held := price.held()
		price.free, p.settled[i] = held+price.free-p.settled[i], held
	}
}

// ScaleSteps multiplies the step of every row by a factor.
func (p *Program) ScaleSteps(factor float64) {
	for i := range p.prices {
		price := &p.prices[i]
		price.free, price.step = p.settled[i]+factor*(price.free-p.settled[i]), factor*price.step
	}
}

// Forget drops the columns that have not been in use lately.
func (p *Program) Forget() {
	for i := range p.columns {
		c := &p.columns[i]
		c.unused++
		if c.amount > 0 {
			c.unused = 0
		}
	}
	p.columns = slices.DeleteFunc(p.columns, func(c column) bool { return c.unused > patience })
}
