package planner

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/planner/internal/lns"
	"github.com/backhaul/backhaul/planner/internal/paper"
	"github.com/backhaul/backhaul/planner/internal/run"
)

type namedAlgorithm struct {
	name string
	run  run.Algorithm
	// parts are the names that Options.Without accepts.
	parts       []string
	needsSolver bool
}

// algorithms lists the default first.
func algorithms() []namedAlgorithm {
	return []namedAlgorithm{
		{"lns", lns.Run, lns.Parts(), false},
		{"init-ls", paper.Init, paper.InitParts(), false},
		{"matheuristic", paper.Matheuristic, paper.MatheuristicParts(), true},
		{"paper-lns", paper.LNS, paper.LNSParts(), true},
	}
}

// Algorithms returns the names that Options.Algorithm accepts, the default first.
func Algorithms() []string {
	var names []string
	for _, algorithm := range algorithms() {
		names = append(names, algorithm.name)
	}
	return names
}

// NeedsSolver reports whether an algorithm cannot run without Options.Solver.
func NeedsSolver(algorithm string) bool {
	return slices.ContainsFunc(algorithms(), func(a namedAlgorithm) bool { return a.name == algorithm && a.needsSolver })
}

func chooseAlgorithm(in *Instance, options Options) (run.Algorithm, error) {
	names := Algorithms()
	index := slices.Index(names, cmp.Or(options.Algorithm, names[0]))
	if index < 0 {
		return nil, fmt.Errorf("unknown algorithm %q: choose from %s", options.Algorithm, strings.Join(names, ", "))
	}
	algorithm := algorithms()[index]
	if algorithm.needsSolver && options.Solver == nil {
		return nil, fmt.Errorf("%s needs a MILP solver, such as HiGHS", algorithm.name)
	}
	if extensions := in.Extensions(); index > 0 && len(extensions) > 0 {
		return nil, fmt.Errorf("%s solves the paper's model only, and the network has %s: use %s", algorithm.name, strings.Join(extensions, ", "), names[0])
	}
	for _, part := range options.Without {
		if !slices.Contains(algorithm.parts, part) {
			return nil, fmt.Errorf("%s has no part %q: choose from %s", algorithm.name, part, strings.Join(algorithm.parts, ", "))
		}
	}
	return algorithm.run, nil
}
