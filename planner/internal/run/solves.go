package run

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/backhaul/backhaul/planner/internal/milp"
)

// Solve is the recorded outcome of one MILP.
type Solve struct {
	// Problem is a hash of the problem and of its limits other than time.
	Problem string `json:"problem"`
	// Repeat counts the run's earlier solves of the same problem.
	Repeat int    `json:"repeat,omitempty"`
	Error  string `json:"error,omitempty"`
	Answer []byte `json:"answer,omitempty"`
}

func compareSolves(a, b Solve) int {
	return cmp.Or(cmp.Compare(a.Problem, b.Problem), cmp.Compare(a.Repeat, b.Repeat))
}

// recorder makes a solver repeatable.
type recorder struct {
	solver        milp.Solver
	trace, replay *Trace
	mutex         sync.Mutex
	asked         map[string]int
}

// RecordSolves returns a solver that verifies every answer, and writes to trace those that were cut short
// or failed. With a trace to replay it recalls these, and solves the others again with no time limit.
// It returns nil if there is no solver.
func RecordSolves(solver milp.Solver, trace, replay *Trace) milp.Solver {
	if solver == nil {
		return nil
	}
	return &recorder{solver: solver, trace: trace, replay: replay, asked: map[string]int{}}
}

func (r *recorder) Solve(ctx context.Context, problem *milp.Problem, limits milp.Limits) (milp.Answer, error) {
	record := r.identify(problem, limits)
	if r.replay != nil {
		if i, found := slices.BinarySearchFunc(r.replay.Solves, record, compareSolves); found {
			return r.keep(r.replay.Solves[i], problem)
		}
		limits.Time = 0
	}
	answer, err := r.solver.Solve(ctx, problem, limits)
	if err == nil {
		err = problem.Verify(answer)
	}
	switch {
	case err != nil:
		record.Error = fmt.Sprint("MILP solver: ", err)
	case answer.CutShort:
		record.Answer = packAnswer(problem, answer)
	default:
		return answer, nil
	}
	return r.keep(record, problem)
}

func (r *recorder) identify(p *milp.Problem, limits milp.Limits) Solve {
	hash := sha256.New()
	sizes := []int64{int64(len(p.Cost)), int64(len(p.RowLower)), int64(limits.Nodes)}
	for _, field := range []any{
		sizes, limits.Gap, p.Offset, p.Cost, p.Lower, p.Upper, p.Integer,
		p.RowLower, p.RowUpper, p.RowStart, p.Column, p.Value, p.Start,
	} {
		_ = binary.Write(hash, binary.LittleEndian, field) // A hash takes any field of fixed size.
	}
	key := hex.EncodeToString(hash.Sum(nil)[:12])
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.asked[key]++
	return Solve{Problem: key, Repeat: r.asked[key] - 1}
}

// keep adds a record to the trace and answers from it, so that a run sees just what its replay will.
func (r *recorder) keep(record Solve, problem *milp.Problem) (milp.Answer, error) {
	r.mutex.Lock()
	place, _ := slices.BinarySearchFunc(r.trace.Solves, record, compareSolves)
	r.trace.Solves = slices.Insert(r.trace.Solves, place, record)
	r.mutex.Unlock()
	if record.Error != "" {
		return milp.Answer{}, errors.New(record.Error)
	}
	answer, err := unpackAnswer(problem, record.Answer)
	if err != nil {
		return milp.Answer{}, err
	}
	return answer, problem.Verify(answer)
}

// packAnswer writes the objective, the bound, the number of values if there are any, and each that differs
// from the start. Floats go with their bytes reversed, which makes round numbers short.
func packAnswer(problem *milp.Problem, answer milp.Answer) []byte {
	packed := appendFloat(appendFloat(nil, answer.Objective), answer.Bound)
	if answer.Values == nil {
		return packed
	}
	packed = binary.AppendUvarint(packed, uint64(len(answer.Values)))
	previous := 0
	for j, start := range startOf(problem) {
		value := answer.Values[j]
		if whole := math.Round(value); math.Abs(value-whole) < 1e-11 {
			value = whole
		}
		if value != start {
			packed, previous = appendFloat(binary.AppendUvarint(packed, uint64(j-previous)), value), j
		}
	}
	return packed
}

func unpackAnswer(problem *milp.Problem, packed []byte) (milp.Answer, error) {
	damaged := errors.New("the trace holds a damaged MILP answer")
	var numbers []uint64
	for len(packed) > 0 {
		number, size := binary.Uvarint(packed)
		if size <= 0 {
			return milp.Answer{}, damaged
		}
		numbers, packed = append(numbers, number), packed[size:]
	}
	if len(numbers) < 2 {
		return milp.Answer{}, damaged
	}
	answer := milp.Answer{Objective: toFloat(numbers[0]), Bound: toFloat(numbers[1]), CutShort: true}
	if len(numbers) == 2 {
		return answer, nil
	}
	answer.Values = startOf(problem)
	var j uint64
	for pair := range slices.Chunk(numbers[3:], 2) {
		j += pair[0]
		if len(pair) < 2 || j >= uint64(len(answer.Values)) {
			return milp.Answer{}, damaged
		}
		answer.Values[j] = toFloat(pair[1])
	}
	return answer, nil
}

func startOf(problem *milp.Problem) []float64 {
	values := make([]float64, len(problem.Cost))
	copy(values, problem.Start)
	return values
}

func appendFloat(packed []byte, value float64) []byte {
	return binary.AppendUvarint(packed, bits.ReverseBytes64(math.Float64bits(value)))
}

func toFloat(number uint64) float64 { return math.Float64frombits(bits.ReverseBytes64(number)) }
