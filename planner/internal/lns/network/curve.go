package network

import (
	"cmp"
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Curve is the price of one night's stock in the search's units: the fast twin of the model's. Its
// pieces are in order of level, and the first begins at 0.
type Curve []Piece

// Piece says what each unit costs from a level up to the next piece.
type Piece struct {
	Level int32
	Slope int32
}

// SlopeAt returns the cost of raising a stock, which must not be negative, by one.
func (c Curve) SlopeAt(level int32) int32 {
	last := len(c) - 1
	for c[last].Level > level {
		last--
	}
	return c[last].Slope
}

// bend is a rise in a night's price from a level up, in the instance's money.
type bend struct {
	level int64
	rise  float64
}

// bendsOf lists a stock's holding cost and targets by night.
func (n *Network) bendsOf(stock *model.Stock) [][]bend {
	nights := make([][]bend, n.Days)
	for day := range nights {
		nights[day] = append(make([]bend, 0, 4), bend{0, float64(stock.HoldingCost)})
	}
	for _, target := range stock.Targets {
		nights[target.Day][0].rise -= target.Below
		nights[target.Day] = append(nights[target.Day], bend{target.Level, target.Below + target.Above})
	}
	return nights
}

func (n *Network) curve(bends []bend) (c Curve) {
	slices.SortStableFunc(bends, func(a, b bend) int { return cmp.Compare(a.level, b.level) })
	var slope float64
	for i, b := range bends {
		slope += b.rise
		if i+1 == len(bends) || bends[i+1].level > b.level {
			c = append(c, Piece{int32(b.level), int32(max(-MaxUnitPrice, min(math.Round(slope*n.Scale), MaxUnitPrice)))})
		}
	}
	return c
}

// depotCurves has a piece that begins at each night's limit.
func (n *Network) depotCurves(stock *model.Stock, overflowPrice int64) (curves []Curve) {
	for day, bends := range n.bendsOf(stock) {
		bends = append(bends, bend{stock.Limit.At(day), float64(stock.ExcessCost)})
		if capacity := stock.Capacity.At(day); capacity <= model.MaxQuantity {
			bends = append(bends, bend{capacity, float64(overflowPrice)})
		}
		curves = append(curves, n.curve(bends))
	}
	return curves
}

// priceNights gives a demand breakpoints for all that its nights cost besides the excess.
func (n *Network) priceNights(d *Demand, stock *model.Stock) {
	d.MostGain = d.Shortage
	if stock.HoldingCost == 0 && stock.Targets == nil {
		return
	}
	size := timeline.BreakpointRows * n.Stride
	for day, bends := range n.bendsOf(stock) {
		var index int
		var slope, lowest int32
		for _, piece := range n.curve(bends) {
			if piece.Slope == slope {
				continue
			}
			if len(d.Breakpoints) == index*size {
				d.Breakpoints = append(d.Breakpoints, make([]int32, size)...)
			}
			levels, prices := d.Breakpoints.Rows(index, n.Stride)
			levels[day], prices[day] = piece.Level-int32(stock.Limit.At(day)), piece.Slope-slope
			index, slope, lowest = index+1, piece.Slope, min(lowest, piece.Slope)
		}
		d.MostGain -= int64(lowest)
	}
}

// capacityOf returns a breakpoint that charges 1 for each unit above the capacity, or nil. Stock that is
// there with no trucks at all is a fact, and so is allowed.
func (n *Network) capacityOf(stock *model.Stock, idle model.Series) timeline.Breakpoints {
	if stock.Capacity == nil {
		return nil
	}
	b := make(timeline.Breakpoints, timeline.BreakpointRows*n.Stride)
	levels, prices := b.Rows(0, n.Stride)
	for day := range n.Days {
		capacity := min(max(stock.Capacity.At(day), idle.At(day)), model.MaxQuantity)
		levels[day], prices[day] = int32(capacity-stock.Limit.At(day)), 1
	}
	return b
}
