package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/highs"
	"github.com/backhaul/backhaul/config"
	"github.com/backhaul/backhaul/planner"
)

const howToGetHiGHS = "run 'make highs' in a clone and keep bin/libhighs.so beside this program, " +
	"install libhighs on the system, or set BACKHAUL_HIGHS_LIBRARY to its path"

// openSolver returns the MILP solver for some algorithms, and the function that closes it. If there is
// no HiGHS and they can do without, it tells notice so and returns a nil solver. A library that is named
// in the settings, or is found and does not load, is always an error.
func openSolver(settings config.Config, notice func(string), algorithms ...string) (planner.MILPSolver, func(), error) {
	solver, err := highs.Open(settings.HiGHS.Library)
	if err == nil {
		return solver, solver.Close, nil
	}
	if !errors.Is(err, highs.ErrNotFound) {
		return nil, nil, err
	}
	if i := slices.IndexFunc(algorithms, planner.NeedsSolver); i >= 0 {
		return nil, nil, fmt.Errorf("%s needs the HiGHS solver: %s", algorithms[i], howToGetHiGHS)
	}
	notice("HiGHS was not found, so the native search runs alone; 'backhaul version' says how to get it")
	return nil, func() {}, nil
}

// commandSolver is openSolver for a command that has no settings or log of its own.
func commandSolver(cmd *cobra.Command, algorithms ...string) (planner.MILPSolver, func(), error) {
	settings, err := loadConfig(cmd)
	if err != nil {
		return nil, nil, err
	}
	return openSolver(settings, func(text string) { fmt.Fprintln(cmd.ErrOrStderr(), text) }, algorithms...)
}
