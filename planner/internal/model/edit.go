package model

import "slices"

// Edit changes a projection stop by stop, and can put it back.
type Edit struct {
	// Cost and Overflow are what the changes so far add to the costs of stock and of targets, and to the
	// units above capacities.
	Cost     float64
	Overflow int64

	in         *Instance
	projection Projection
	replaced   []replacedTimeline
}

type replacedTimeline struct {
	place *Timeline
	old   Timeline
}

// NewEdit begins an edit of an instance's projection.
func NewEdit(in *Instance, p Projection) *Edit { return &Edit{in: in, projection: p} }

// AddRoute adds so many copies of a route, which may be negative.
func (e *Edit) AddRoute(route Route, copies int64) {
	for stop, day := range e.in.ArrivalDays(route) {
		e.AddStop(route, stop, day, copies)
	}
}

// AddStop is AddRoute for one stop, which delivers on a day.
func (e *Edit) AddStop(route Route, stop, day int, copies int64) {
	for _, item := range route.Stops[stop].Load {
		e.move(route.Depot, item.Commodity, route.Day, copies*item.Quantity)
		if day < e.in.Days {
			e.move(e.in.Vertex(route.Stops[stop].Customer), item.Commodity, day, copies*item.Quantity)
		}
	}
}

func (e *Edit) move(vertex, commodity, day int, quantity int64) {
	t := &e.projection.at(vertex)[commodity]
	old := *t
	*t = Timeline{Moved: slices.Clone(old.Moved)}
	t.move(day, quantity, e.in.Days)
	t.play(e.in, vertex, commodity)
	e.Cost += float64(t.cost()-old.cost()) + (t.TargetCost - old.TargetCost)
	e.Overflow += t.Overflow - old.Overflow
	e.replaced = append(e.replaced, replacedTimeline{t, old})
}

// Keep makes the changes final, and begins anew.
func (e *Edit) Keep() { e.Cost, e.Overflow, e.replaced = 0, 0, e.replaced[:0] }

// Undo puts the projection back, and begins anew.
func (e *Edit) Undo() {
	for _, r := range slices.Backward(e.replaced) {
		*r.place = r.old
	}
	e.Keep()
}
