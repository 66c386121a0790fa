package testkit

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

// Strict reports whether BACKHAUL_STRICT forbids tests to do without a tool.
func Strict() bool { return os.Getenv("BACKHAUL_STRICT") != "" }

// Lacks skips a test that needs a tool, or fails it if Strict.
func Lacks(t testing.TB, advice string) {
	t.Helper()
	if Strict() {
		t.Fatal(advice)
	}
	t.Skip(advice)
}

// InRepository returns a path from the repository's root.
func InRepository(elements ...string) string {
	_, source, _, _ := runtime.Caller(0)
	return filepath.Join(filepath.Dir(source), "..", "..", filepath.Join(elements...))
}

// RealInstances returns their folder, or skips the test.
func RealInstances(t testing.TB) string {
	t.Helper()
	folder := filepath.Join(os.Getenv("BACKHAUL_DATA"), "renault")
	if _, err := os.Stat(folder); err != nil {
		t.Skip("BACKHAUL_DATA has no benchmark instances")
	}
	return folder
}

// BuildBackhaul writes the command into a folder, and returns its path.
func BuildBackhaul(folder string) (string, error) {
	path := filepath.Join(folder, "backhaul")
	if output, err := exec.Command("go", "build", "-buildvcs=false", "-o", path, InRepository("cmd", "backhaul")).CombinedOutput(); err != nil {
		return "", fmt.Errorf("%w\n%s", err, output)
	}
	return path, nil
}
