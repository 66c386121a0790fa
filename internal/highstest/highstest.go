// Package highstest gives tests the HiGHS library that "make highs" fetched.
package highstest

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/backhaul/backhaul/adapters/highs"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/planner"
)

// Open returns a solver that closes with the test, which cannot do without.
func Open(t testing.TB) planner.MILPSolver {
	t.Helper()
	solver := IfPresent(t)
	if solver == nil {
		t.Skip("HiGHS is missing: run 'make highs'")
	}
	return solver
}

// IfPresent returns nil without a library, or fails the test if BACKHAUL_STRICT is set.
func IfPresent(t testing.TB) planner.MILPSolver {
	t.Helper()
	solver, err := highs.Open(fetchedLibrary())
	if errors.Is(err, highs.ErrNotFound) && !testkit.Strict() {
		return nil
	}
	testkit.Check(t, err)
	t.Cleanup(solver.Close)
	return solver
}

func fetchedLibrary() string {
	if found, _ := filepath.Glob(testkit.InRepository("bin", "libhighs.*")); found != nil {
		return found[0]
	}
	return ""
}
