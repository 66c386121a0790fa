package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

func boundCommand() *cobra.Command {
	var maxStops, threads int
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "bound INSTANCE",
		Short: "Compute a cost that no plan for an instance is below",
		Long: `Compute a cost that no plan for an instance is below: the flow relaxation, in which a load pays only
for the fraction of a truck that it takes. The best plans can be far above it.`,
		Example: "  backhaul bound network --json",
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			began := time.Now()
			if threads < 0 {
				return usageErrorf("--threads cannot be negative")
			}
			in, err := loadInstance(cmd, args[0], maxStops)
			if err != nil {
				return err
			}
			bound, err := planner.Bound(cmd.Context(), in, threads)
			if err != nil {
				return err
			}
			bound = units.Bound(in.Scale, bound)
			if asJSON {
				return printJSON(cmd, map[string]float64{"bound": bound, "seconds": time.Since(began).Round(time.Millisecond).Seconds()})
			}
			fmt.Fprintln(cmd.OutOrStdout(), strings.TrimSpace(fmt.Sprintf("lower bound %.1f %s", bound, in.Scale.Currency)))
			return nil
		},
	}
	cmd.Flags().IntVar(&threads, "threads", 0, "cores to use (default all)")
	jsonFlag(cmd, &asJSON)
	maxStopsFlag(cmd, &maxStops)
	return cmd
}
