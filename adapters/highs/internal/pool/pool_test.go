package pool

import (
	"context"
	"errors"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/planner"
)

const fakeName = "fake-solver"

// TestMain turns a copy of the test program into a child with the fault that its argument names.
func TestMain(m *testing.M) {
	if os.Args[0] == fakeName {
		Serve(func() (string, SolveFunc, error) { return fakeName, fakeSolver(os.Args[1]), nil })
	}
	os.Exit(m.Run())
}

// fakeSolver, when it is sound, answers with the start.
func fakeSolver(fault string) SolveFunc {
	return func(p *planner.MILP, _ planner.MILPLimits, improved func(planner.MILPAnswer)) (planner.MILPAnswer, error) {
		answer := planner.MILPAnswer{Values: slices.Clone(p.Start), Objective: p.Offset}
		for j, cost := range p.Cost {
			answer.Objective += cost * p.Start[j]
		}
		switch fault {
		case "hangs after a point":
			improved(answer)
			time.Sleep(time.Hour)
		case "hangs":
			time.Sleep(time.Hour)
		case "crashes":
			panic("segmentation fault")
		case "babbles":
			_, _ = os.NewFile(repliesFile, "replies").WriteString("\x05garbage")
		case "flatters":
			answer.Objective -= 100
		case "breaks rows":
			answer.Values, answer.Objective = make([]float64, len(p.Cost)), p.Offset
		case "gives NaN":
			answer.Values[0] = math.NaN()
		case "gives too few":
			answer.Values = answer.Values[1:]
		case "denies":
			answer.Values = nil
		}
		return answer, nil
	}
}

// openFake gives the children these faults in turn, and the last one to all that follow.
func openFake(t *testing.T, size int, faults ...string) (*Pool, *[]*exec.Cmd) {
	program, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	var mutex sync.Mutex
	var started []*exec.Cmd
	p, err := Open(func() *exec.Cmd {
		mutex.Lock()
		defer mutex.Unlock()
		started = append(started, &exec.Cmd{Path: program, Args: []string{fakeName, faults[min(len(started), len(faults)-1)]}})
		return started[len(started)-1]
	}, size)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		p.Close()
		for _, command := range started {
			if command.ProcessState == nil {
				t.Error("a child outlives its pool")
			}
		}
	})
	return p, &started
}

func smallProblem() *planner.MILP {
	return &planner.MILP{
		Cost: []float64{1, 2}, Lower: []float64{0, 0}, Upper: []float64{5, 5}, Integer: []bool{true, false}, Start: []float64{1, 1},
		RowLower: []float64{2}, RowUpper: []float64{math.Inf(1)}, RowStart: []int32{0, 2}, Column: []int32{0, 1}, Value: []float64{1, 1},
	}
}

func TestAFaultyChildCostsOneSolve(t *testing.T) {
	for _, fault := range []string{"hangs", "crashes", "babbles", "flatters", "breaks rows", "gives NaN", "gives too few", "denies"} {
		t.Run(fault, func(t *testing.T) {
			p, _ := openFake(t, 1, fault, "sound")
			if answer, err := p.Solve(t.Context(), smallProblem(), planner.MILPLimits{Time: time.Millisecond}); err == nil {
				t.Errorf("accepted %+v", answer)
			}
			if answer, err := p.Solve(t.Context(), smallProblem(), planner.MILPLimits{}); err != nil || answer.Objective != 3 {
				t.Errorf("the next solve gives %+v, %v", answer, err)
			}
		})
	}
}

func TestAKilledChildsLastPointIsKept(t *testing.T) {
	p, _ := openFake(t, 1, "hangs after a point")
	answer, err := p.Solve(t.Context(), smallProblem(), planner.MILPLimits{Time: time.Second})
	if err != nil || answer.Objective != 3 || !answer.CutShort {
		t.Errorf("got %+v, %v", answer, err)
	}
}

func TestChildrenAreReusedAndNoMoreThanAllowed(t *testing.T) {
	p, started := openFake(t, 2, "sound")
	var group sync.WaitGroup
	for range 20 {
		group.Go(func() {
			if _, err := p.Solve(t.Context(), smallProblem(), planner.MILPLimits{}); err != nil {
				t.Error(err)
			}
		})
	}
	if group.Wait(); len(*started) > 2 {
		t.Errorf("%d children were started", len(*started))
	}
}

func TestCloseEndsASolveThatHasNoLimit(t *testing.T) {
	p, _ := openFake(t, 1, "hangs")
	time.AfterFunc(20*time.Millisecond, p.Close)
	if _, err := p.Solve(context.Background(), smallProblem(), planner.MILPLimits{}); !errors.Is(err, errClosed) {
		t.Errorf("got %v", err)
	}
}

func TestAMisshapenProblemNeverReachesAChild(t *testing.T) {
	p, _ := openFake(t, 1, "sound")
	problem := smallProblem()
	problem.Column[1] = 2
	if _, err := p.Solve(t.Context(), problem, planner.MILPLimits{}); err == nil {
		t.Error("no error")
	}
}

func smallNetwork(t *testing.T) *planner.Instance {
	in, err := files.Generate(files.Network{Customers: 6, Depots: 2, Commodities: 3, Days: 14, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestARunLosesOneNeighbourhoodToEachFaultyChild(t *testing.T) {
	p, _ := openFake(t, 1, "crashes", "flatters", "babbles", "sound")
	result, err := planner.Solve(t.Context(), smallNetwork(t), planner.Options{Algorithm: "paper-lns", Work: 1, Solver: p})
	var failed int64
	for _, operator := range result.Operators {
		if strings.HasSuffix(operator.Name, "(failed)") {
			failed += operator.Calls
		}
	}
	if err != nil || failed != 3 {
		t.Errorf("%d neighbourhoods failed: %v, %v", failed, result.Operators, err)
	}
}

// The children hang for an hour, so this test would time out if a run waited for them.
func TestARunEndsThoughEveryChildHangs(t *testing.T) {
	in := smallNetwork(t)
	for _, algorithm := range []string{"lns", "matheuristic", "paper-lns"} {
		p, _ := openFake(t, 1, "hangs")
		result, err := planner.Solve(t.Context(), in, planner.Options{Algorithm: algorithm, Time: 500 * time.Millisecond, Threads: 1, Solver: p})
		if err != nil || planner.Evaluate(in, result.Plan).Err() != nil {
			t.Errorf("%s: %v", algorithm, err)
		}
	}
}
