package files

import (
	"io"
	"os"
	"time"

	"github.com/backhaul/backhaul/adapters/files/internal/dimacs"
	"github.com/backhaul/backhaul/adapters/files/internal/solution"
	"github.com/backhaul/backhaul/planner"
)

// ReadSolution loads a plan for an instance from a solution file. Whether the plan is feasible is for
// Evaluate to say.
func ReadSolution(path string, in *planner.Instance) (planner.Plan, error) {
	file, err := os.Open(path)
	if err != nil {
		return planner.Plan{}, err
	}
	defer file.Close()
	if dimacs.Is(in) {
		return dimacs.ReadSolution(path, file, in)
	}
	return solution.Read(path, file, in)
}

// WriteSolution writes a plan in the solution format that belongs to the instance: the challenge's for a
// DIMACS instance, the dispatch format if it has no travel times, else the library's.
func WriteSolution(target io.Writer, in *planner.Instance, plan planner.Plan) error {
	return WriteTimedSolution(target, in, plan, 0)
}

// WriteTimedSolution is WriteSolution with the time that the search took, which the DIMACS format states.
func WriteTimedSolution(target io.Writer, in *planner.Instance, plan planner.Plan, took time.Duration) error {
	if dimacs.Is(in) {
		return dimacs.Write(target, in, plan, took)
	}
	return solution.Write(target, in, plan)
}

// Evaluate is planner.Evaluate with the rules that the instance's format adds: DIMACS allows no shortage.
func Evaluate(in *planner.Instance, plan planner.Plan) planner.Evaluation {
	verdict := planner.Evaluate(in, plan)
	if dimacs.Is(in) {
		verdict.Violations = append(verdict.Violations, dimacs.Shortages(in, plan)...)
	}
	return verdict
}
