// Package highstest gives tests the HiGHS library that "make highs" fetched.
package highstest

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/backhaul/backhaul/adapters/highs"
)

// Open returns a solver that closes with the test. Without a library it skips the test, or fails it if
// BACKHAUL_STRICT is set.
func Open(t testing.TB) *highs.Solver {
	t.Helper()
	solver, err := highs.Open(fetchedLibrary())
	if errors.Is(err, highs.ErrNotFound) && os.Getenv("BACKHAUL_STRICT") == "" {
		t.Skip("HiGHS is missing: run 'make highs'")
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(solver.Close)
	return solver
}

// fetchedLibrary looks in the bin folder of the module that the test runs in.
func fetchedLibrary() string {
	folder, _ := os.Getwd()
	for ; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			break
		}
	}
	for _, name := range []string{"libhighs.so", "libhighs.dylib"} {
		path := filepath.Join(folder, "bin", name)
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}
