package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/planner"
)

// The planner's and the daemon's limits, held here so that a flag beyond them is a wrong call.
const (
	maxThreads = 1024
	longestRun = 24 * time.Hour
)

func checkRange[T int | time.Duration](flag string, value, lowest, highest T) error {
	if value < lowest || value > highest {
		return usageErrorf("--%s is %v, allowed are %v to %v", flag, value, lowest, highest)
	}
	return nil
}

func checkRunTime(limit time.Duration) error {
	return checkRange("time", limit, time.Nanosecond, longestRun)
}

// completeWith offers a flag's choices to the shell.
func completeWith(cmd *cobra.Command, flag string, choices ...string) {
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

func jsonFlag(cmd *cobra.Command, asJSON *bool) {
	cmd.Flags().BoolVar(asJSON, "json", false, "print the result as one JSON object")
}

func limitFlag(cmd *cobra.Command) *uint {
	return cmd.Flags().Uint("limit", 20, "most items to print in each list; 0 means all, as --json always does")
}

func maxStopsFlag(cmd *cobra.Command, maxStops *int) {
	cmd.Flags().IntVar(maxStops, "max-stops", 0, "most stops of a truck (default 3 for a library folder, 4 for dispatch text)")
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if !cmd.Flags().Changed("max-stops") {
			return nil
		}
		return checkRange("max-stops", *maxStops, 1, planner.MaxStops)
	}
}

// loadInstance reads an instance and applies the flag of maxStopsFlag.
func loadInstance(cmd *cobra.Command, path string, maxStops int) (*planner.Instance, error) {
	in, err := files.ReadInstance(path)
	if err == nil && cmd.Flags().Changed("max-stops") {
		in.MaxStops = maxStops
	}
	return in, err
}

// checkOptions has the planner judge options, in a solve of a tiny network that has already ended.
func checkOptions(options planner.Options) error {
	in, err := files.Generate(files.Network{Customers: 1, Depots: 1, Commodities: 1, Days: 1})
	if err != nil {
		return err
	}
	ended, end := context.WithCancel(context.Background())
	end()
	if _, err := planner.Solve(ended, in, options); err != nil {
		return usageError{err}
	}
	return nil
}
