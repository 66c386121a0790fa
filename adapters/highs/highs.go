// Package highs solves the planner's MILPs with HiGHS (https://highs.dev), loaded at run time.
//
// Solves run in child processes that are copies of the running program. Such a copy starts solving
// while this package initialises, and never reaches main.
package highs

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/backhaul/backhaul/adapters/highs/internal/capi"
	"github.com/backhaul/backhaul/adapters/highs/internal/pool"
	"github.com/backhaul/backhaul/planner"
)

// childName is a child's program name. Its one argument is the library.
const childName = "backhaul-highs-worker"

// ErrNotFound means that no library was named and none was found.
var ErrNotFound = errors.New("HiGHS not found")

func init() {
	if len(os.Args) == 2 && os.Args[0] == childName {
		pool.Serve(func() (string, pool.SolveFunc, error) {
			library, err := capi.Load(os.Args[1])
			if err != nil {
				return "", nil, err
			}
			return library.Version, library.Solve, nil
		})
	}
}

// Solver is a planner.MILPSolver. It verifies every answer, and kills a process that overruns.
type Solver struct {
	library string
	pool    *pool.Pool
}

// Open loads the library at a path. With no path it looks beside the program, in ../lib from there, and
// then on the system.
func Open(library string) (*Solver, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, fmt.Errorf("find this program: %w", err)
	}
	if library != "" {
		return open(program, library)
	}
	names := []string{"libhighs.so", "libhighs.so.1"}
	if runtime.GOOS == "darwin" {
		names = []string{"libhighs.dylib"}
	}
	for _, folder := range []string{".", "../lib"} {
		for _, name := range names {
			path := filepath.Join(filepath.Dir(program), folder, name)
			if _, err := os.Stat(path); err == nil {
				return open(program, path)
			}
		}
	}
	for _, name := range names {
		if solver, err := open(program, name); err == nil {
			return solver, nil
		}
	}
	return nil, ErrNotFound
}

func open(program, library string) (*Solver, error) {
	if runtime.GOOS == "linux" {
		// This stays the running build when an upgrade replaces the file.
		program = "/proc/self/exe"
	}
	command := func() *exec.Cmd { return &exec.Cmd{Path: program, Args: []string{childName, library}} }
	children, err := pool.Open(command, runtime.GOMAXPROCS(0))
	if err != nil {
		return nil, fmt.Errorf("load HiGHS from %s: %w", library, err)
	}
	return &Solver{library, children}, nil
}

// Solve minimises a problem on one core.
func (s *Solver) Solve(ctx context.Context, problem *planner.MILP, limits planner.MILPLimits) (planner.MILPAnswer, error) {
	return s.pool.Solve(ctx, problem, limits)
}

// Version returns the version of HiGHS.
func (s *Solver) Version() string { return s.pool.Name }

// Library returns the path or name that HiGHS was loaded by.
func (s *Solver) Library() string { return s.library }

// Close ends all solves and their processes.
func (s *Solver) Close() { s.pool.Close() }
