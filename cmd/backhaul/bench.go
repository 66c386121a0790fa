package main

import (
	"cmp"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/internal/bench"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

type benchCall struct {
	out               string
	variants          []string
	seeds             []uint
	limit             time.Duration
	threads, maxStops int
}

func benchCommand() *cobra.Command {
	var call benchCall
	cmd := &cobra.Command{
		Use:   "bench [INSTANCE...] --out DIR",
		Short: "Compare the algorithms at equal time",
		Long: `Run each algorithm on each instance with each seed, one after another. Each run is stored in DIR/runs
when it ends. DIR/table.md and DIR/cost.svg show all the runs there, so several calls can fill one
comparison. With no instance they are only drawn again.`,
		Example: `  backhaul bench network --out results --time 2m --seeds 1,2,3
  backhaul bench network --out results --time 2m --algorithms paper-lns:customer   # without that part
  backhaul bench --out results`,
		RunE: call.run,
	}
	flags := cmd.Flags()
	flags.StringVarP(&call.out, "out", "o", "", "folder for the results (required)")
	flags.StringSliceVar(&call.variants, "algorithms", planner.Algorithms(), "algorithms to run; NAME:PART:PART switches parts off")
	flags.UintSliceVar(&call.seeds, "seeds", []uint{1}, "seeds to run each algorithm with")
	flags.DurationVar(&call.limit, "time", time.Minute, "limit on each run, not counting reading the instance")
	flags.IntVar(&call.threads, "threads", 1, "cores for each run; 0 means all")
	maxStopsFlag(cmd, &call.maxStops)
	return cmd
}

func (c *benchCall) run(cmd *cobra.Command, paths []string) error {
	switch {
	case c.out == "":
		return usageErrorf("--out is required")
	case c.limit <= 0 || c.threads < 0:
		return usageErrorf("--time must be above 0, and --threads not below")
	case len(paths) > 0 && len(c.variants) == 0:
		return usageErrorf("--algorithms names none")
	}
	folder := bench.Folder(c.out)
	if len(paths) > 0 {
		if err := c.measureAll(cmd, folder, paths); err != nil {
			return err
		}
	}
	table, err := folder.Draw()
	fmt.Fprint(cmd.OutOrStdout(), table)
	return err
}

// measureAll finds what is wrong with the call before the first run starts.
func (c *benchCall) measureAll(cmd *cobra.Command, folder bench.Folder, paths []string) error {
	if err := c.checkVariants(cmd); err != nil {
		return err
	}
	var names []string
	var instances []*planner.Instance
	for _, path := range paths {
		in, err := loadInstance(cmd, path, c.maxStops)
		if err != nil {
			return err
		}
		if slices.Contains(names, filepath.Base(path)) {
			return usageErrorf("two instances are called %s, and their results would mix", filepath.Base(path))
		}
		names, instances = append(names, filepath.Base(path)), append(instances, in)
	}
	if err := folder.Create(); err != nil {
		return err
	}
	for i, in := range instances {
		if err := c.measureInstance(cmd, folder, names[i], in); err != nil {
			return err
		}
	}
	return nil
}

func (c *benchCall) checkVariants(cmd *cobra.Command) error {
	var algorithms []string
	for _, variant := range c.variants {
		algorithms = append(algorithms, bench.Run{Variant: variant}.Options().Algorithm)
	}
	solver, closeSolver, err := commandSolver(cmd, algorithms...)
	if err != nil {
		return err
	}
	defer closeSolver()
	for i, variant := range c.variants {
		options := bench.Run{Variant: variant, LimitSeconds: 1, Threads: c.threads}.Options()
		if options.Solver = solver; algorithms[i] == "" {
			return usageErrorf("--algorithms has an empty name")
		}
		if err := checkOptions(options); err != nil {
			return err
		}
	}
	return nil
}

func (c *benchCall) measureInstance(cmd *cobra.Command, folder bench.Folder, name string, in *planner.Instance) error {
	settings, err := loadConfig(cmd)
	if err != nil {
		return err
	}
	run := bench.Run{Instance: name, MaxStops: in.MaxStops, LimitSeconds: c.limit.Seconds(), Threads: cmp.Or(c.threads, runtime.GOMAXPROCS(0))}
	if run.Bound, err = planner.Bound(cmd.Context(), in, run.Threads); err != nil {
		return err
	}
	run.Bound = units.Bound(in.Scale, run.Bound)
	for _, seed := range c.seeds {
		for _, variant := range c.variants {
			run.Seed, run.Variant = uint64(seed), variant
			solver, closeSolver, err := openSolver(settings, func(string) {}, run.Options().Algorithm)
			if err != nil {
				return err
			}
			result, err := bench.Measure(cmd.Context(), run, in, solver, closeSolver)
			if err != nil {
				return fmt.Errorf("%s on %s: %w; the runs that ended are in %s", variant, name, err, c.out)
			}
			if err := folder.Add(result); err != nil {
				return err
			}
			fmt.Fprintf(cmd.ErrOrStderr(), "%s, %s, seed %d: cost %d in %.1f s\n", name, variant, seed, result.Cost, result.Seconds)
		}
	}
	return nil
}
