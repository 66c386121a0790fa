// Package milp is the contract between the algorithms and a mixed-integer solver.
package milp

import (
	"context"
	"time"
)

// Solver minimises problems. It is safe for concurrent use, returns soon after ctx ends, and gives
// the same answer to the same problem and limits unless the answer says that it was cut short.
type Solver interface {
	Solve(ctx context.Context, problem *Problem, limits Limits) (Answer, error)
}

// Problem is: minimise Offset + Cost·x subject to RowLower ≤ Ax ≤ RowUpper and Lower ≤ x ≤ Upper.
// Missing bounds are infinities.
type Problem struct {
	Offset  float64
	Cost    []float64
	Lower   []float64
	Upper   []float64
	Integer []bool

	RowLower []float64
	RowUpper []float64
	// Row i of A has the entries RowStart[i] up to RowStart[i+1] of Column and Value.
	RowStart []int32
	Column   []int32
	Value    []float64

	// Start is a complete feasible point, or nil.
	Start []float64
}

// Limits end a solve early. Zero means no limit.
type Limits struct {
	// Gap is the relative distance from the bound at which a solution is good enough.
	Gap   float64
	Nodes int
	Time  time.Duration
}

// Answer is the outcome of a solve.
type Answer struct {
	// Values is the best point found, or nil if there is none.
	Values    []float64
	Objective float64
	Bound     float64
	// CutShort says that the clock ended the solve, so that it may end elsewhere next time.
	CutShort bool
}
