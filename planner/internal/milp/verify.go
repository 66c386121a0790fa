package milp

import (
	"errors"
	"fmt"
	"math"
)

// tolerance is ten times what solvers usually allow themselves.
const tolerance = 1e-5

// Verify reports whether an answer's point is feasible and has the objective that the answer states.
// An answer with no point passes, unless the problem's start shows that there is one.
func (p *Problem) Verify(answer Answer) error {
	values := answer.Values
	if values == nil {
		if p.Start != nil && !answer.CutShort {
			return errors.New("the answer has no solution to a problem that has one")
		}
		return nil
	}
	if len(values) != len(p.Cost) {
		return fmt.Errorf("the answer has %d values for %d variables", len(values), len(p.Cost))
	}
	objective, size := p.Offset, math.Abs(p.Offset)
	for j, value := range values {
		if math.IsInf(value, 0) || !within(value, p.Lower[j], p.Upper[j], math.Abs(value)) {
			return fmt.Errorf("variable %d is %v, outside %v to %v", j, value, p.Lower[j], p.Upper[j])
		}
		if p.Integer[j] && math.Abs(value-math.Round(value)) > tolerance {
			return fmt.Errorf("variable %d is %v, not a whole number", j, value)
		}
		objective += p.Cost[j] * value
		size += math.Abs(p.Cost[j] * value)
	}
	if !within(answer.Objective, objective, objective, size) {
		return fmt.Errorf("the stated objective is %v, the values give %v", answer.Objective, objective)
	}
	return p.verifyRows(values)
}

func (p *Problem) verifyRows(values []float64) error {
	for i := range p.RowLower {
		var sum, size float64
		for k := p.RowStart[i]; k < p.RowStart[i+1]; k++ {
			term := p.Value[k] * values[p.Column[k]]
			sum, size = sum+term, size+math.Abs(term)
		}
		if !within(sum, p.RowLower[i], p.RowUpper[i], size) {
			return fmt.Errorf("row %d is %v, outside %v to %v", i, sum, p.RowLower[i], p.RowUpper[i])
		}
	}
	return nil
}

// within allows for the rounding errors of a sum whose terms have the given total size.
func within(value, lower, upper, size float64) bool {
	slack := tolerance + size*1e-8
	return value >= lower-slack && value <= upper+slack
}
