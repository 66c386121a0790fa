package main

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

type boundCall struct {
	limit             time.Duration
	maxStops, threads int
	asJSON            bool
}

func boundCommand() *cobra.Command {
	var call boundCall
	cmd := &cobra.Command{
		Use:   "bound INSTANCE",
		Short: "Compute a cost that no plan for an instance is below",
		Long: `Compute a cost that no plan for an instance is below. Without --time this takes seconds, and the best
plans can be far above the result. With --time the bound rises until the time is over or it stops rising.
Ctrl-C then prints the best bound so far.`,
		Example: `  backhaul bound network
  backhaul bound network --time 10m --json`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return call.run(cmd, args[0]) },
	}
	cmd.Flags().DurationVar(&call.limit, "time", 0, "improve the bound, with this limit on the whole command")
	cmd.Flags().IntVar(&call.threads, "threads", 0, "cores for the first bound (default all); improving it takes one")
	jsonFlag(cmd, &call.asJSON)
	maxStopsFlag(cmd, &call.maxStops)
	return cmd
}

func (c *boundCall) run(cmd *cobra.Command, instance string) error {
	began := time.Now()
	if c.threads < 0 || c.limit < 0 {
		return usageErrorf("--threads and --time cannot be negative")
	}
	in, err := loadInstance(cmd, instance, c.maxStops)
	if err != nil {
		return err
	}
	bound, err := c.compute(cmd, in, began)
	if err != nil {
		return err
	}
	if c.asJSON {
		return printJSON(cmd, map[string]float64{
			"bound": units.Bound(in.Scale, bound), "seconds": time.Since(began).Round(time.Millisecond).Seconds(),
		})
	}
	fmt.Fprintln(cmd.OutOrStdout(), describeBound(in.Scale, bound))
	return nil
}

func (c *boundCall) compute(cmd *cobra.Command, in *planner.Instance, began time.Time) (float64, error) {
	if c.limit == 0 {
		return planner.Bound(cmd.Context(), in, c.threads)
	}
	// The last step needs a moment to notice the end.
	ctx, cancel := context.WithDeadline(cmd.Context(), began.Add(c.limit-min(c.limit/20, time.Second)))
	defer cancel()
	var shown time.Time
	return planner.ImproveBound(ctx, in, planner.BoundOptions{Threads: c.threads, Progress: func(bound float64) {
		if time.Since(shown) >= time.Second {
			shown = time.Now()
			fmt.Fprintf(cmd.ErrOrStderr(), "%6.1f s  %s\n", time.Since(began).Seconds(), describeBound(in.Scale, bound))
		}
	}})
}

func describeBound(scale planner.Scale, bound float64) string {
	return strings.TrimSpace(fmt.Sprintf("lower bound %.1f %s", units.Bound(scale, bound), scale.Currency))
}
