package bound

import "github.com/backhaul/backhaul/planner/internal/flow"

// Tariffs returns the prices of lanes that the bound rests on.
func (b *Bound) Tariffs() []flow.Tariff { return b.problem.tariffs }

// RingEdges returns the edges of the rings that Improve uses.
func (b *Bound) RingEdges() []float64 { return newRelaxation(&b.problem).rings.edges }
