package capi

import (
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"time"
	"unsafe"

	"github.com/backhaul/backhaul/planner"
)

// Constants of highs_c_api.h.
const (
	statusError       = -1
	rowwise           = 2
	minimise          = 1
	solutionFeasible  = 2
	improvingSolution = 4

	modelOptimal    = 7
	modelInfeasible = 8
	modelTimeLimit  = 13
	// modelNodeLimit is what HiGHS calls its solution limit.
	modelNodeLimit = 16
)

// Solve solves one problem in a fresh HiGHS instance, and tells improved of each better point on the way.
func (l *Library) Solve(p *planner.MILP, limits planner.MILPLimits, improved func(planner.MILPAnswer)) (planner.MILPAnswer, error) {
	// The HiGHS scheduler belongs to the thread that first used it.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	began := time.Now()
	highs := l.create()
	defer l.destroy(highs)
	l.onSolution = func(data uintptr) {
		if values := l.callbackItem(data, "mip_solution"); values != nil {
			answer := answerAt(p, slices.Clone(unsafe.Slice(values, len(p.Cost))))
			answer.CutShort = true
			improved(answer)
		}
	}
	if !l.configure(highs, limits) || !l.pass(highs, p) {
		return planner.MILPAnswer{}, errors.New("HiGHS refuses the problem or its limits")
	}
	if l.run(highs) == statusError {
		return planner.MILPAnswer{}, fmt.Errorf("HiGHS failed with model status %d", l.modelStatus(highs))
	}
	answer, err := l.answer(highs, p)
	// A limit that stops only a heuristic leaves no mark on the status.
	answer.CutShort = answer.CutShort || limits.Time > 0 && time.Since(began) >= limits.Time
	return answer, err
}

func (l *Library) configure(highs uintptr, limits planner.MILPLimits) bool {
	l.tune(highs)
	statuses := []int32{
		l.setBool(highs, "output_flag", 0),
		l.setInt(highs, "threads", 1),
		l.setDouble(highs, "mip_rel_gap", limits.Gap),
		l.setCallback(highs, l.callback, 0),
		l.startCallback(highs, improvingSolution),
	}
	if limits.Nodes > 0 {
		statuses = append(statuses, l.setInt(highs, "mip_max_nodes", int32(min(limits.Nodes, math.MaxInt32))))
	}
	if limits.Time > 0 {
		statuses = append(statuses, l.setDouble(highs, "time_limit", limits.Time.Seconds()))
	}
	return !slices.Contains(statuses, statusError)
}

// tune suits HiGHS to warm-started neighbourhoods, where a good point soon matters more than a proof.
// Older releases lack some of these options, and then only run slower.
func (l *Library) tune(highs uintptr) {
	for _, option := range []string{
		"mip_allow_restart", "mip_heuristic_run_rins", "mip_heuristic_run_root_reduced_cost", "mip_heuristic_run_feasibility_jump",
	} {
		l.setBool(highs, option, 0)
	}
	l.setInt(highs, "mip_pool_soft_limit", 10)
	l.setInt(highs, "mip_pscost_minreliable", 0)
}

// pass gives the start last, because passing a model clears it.
func (l *Library) pass(highs uintptr, p *planner.MILP) bool {
	integer := make([]int32, len(p.Cost))
	for j := range integer {
		if p.Integer[j] {
			integer[j] = 1
		}
	}
	status := l.passMIP(highs, int32(len(p.Cost)), int32(len(p.RowLower)), int32(len(p.Value)), rowwise, minimise,
		p.Offset, p.Cost, p.Lower, p.Upper, p.RowLower, p.RowUpper, p.RowStart, p.Column, p.Value, integer)
	if status != statusError && p.Start != nil && slices.Contains(p.Integer, true) {
		status = l.setSolution(highs, p.Start, nil, nil, nil)
	}
	return status != statusError
}

func (l *Library) answer(highs uintptr, p *planner.MILP) (planner.MILPAnswer, error) {
	status := l.modelStatus(highs)
	if !slices.Contains([]int32{modelOptimal, modelInfeasible, modelTimeLimit, modelNodeLimit}, status) {
		return planner.MILPAnswer{}, fmt.Errorf("HiGHS ended with model status %d", status)
	}
	answer := planner.MILPAnswer{Bound: math.Inf(-1)}
	var found int32
	if l.intInfo(highs, "primal_solution_status", &found); found == solutionFeasible {
		values := make([]float64, len(p.Cost))
		l.getSolution(highs, values, nil, nil, nil)
		answer = answerAt(p, values)
	}
	if slices.Contains(p.Integer, true) {
		l.doubleInfo(highs, "mip_dual_bound", &answer.Bound)
	} else if status == modelOptimal {
		answer.Bound = answer.Objective
	}
	answer.CutShort = status == modelTimeLimit
	return answer, nil
}

func answerAt(p *planner.MILP, values []float64) planner.MILPAnswer {
	answer := planner.MILPAnswer{Values: values, Objective: p.Offset, Bound: math.Inf(-1)}
	for j, value := range values {
		answer.Objective += p.Cost[j] * value
	}
	return answer
}
