package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/planner"
)

func planCommand() *cobra.Command {
	var request daemon.Request
	cmd := &cobra.Command{
		Use:   "plan",
		Short: "Have the daemon plan now, and print the plan's id",
		Long: `Have the daemon plan and publish now, and wait. The plan's id goes to standard output and its summary
to standard error. Ctrl-C ends only the waiting; --stop ends the search and publishes its best plan.`,
		Example: `  backhaul plan
  backhaul plan --date 2027-01-04 --time 10m
  backhaul plan --stop`,
		Args: cobra.NoArgs,
	}
	cmd.Flags().TextVar(&request.Date, "date", request.Date, "first `date` of the plan (default today, plus planning.lead_days)")
	cmd.Flags().DurationVar(&request.Time, "time", 0, "how long to search (default 60s)")
	stop := cmd.Flags().Bool("stop", false, "stop the run that is under way, and publish its best plan")
	asJSON := jsonFlag(cmd)
	for _, other := range []string{"date", "time", "json"} {
		cmd.MarkFlagsMutuallyExclusive("stop", other)
	}
	return withClient(cmd, func(client *httpapi.Client, _ []string) error {
		if *stop {
			return client.StopRun(cmd.Context())
		}
		if request.Time <= 0 && cmd.Flags().Changed("time") {
			return usageErrorf("--time must be above 0")
		}
		plan, err := client.Plan(cmd.Context(), request)
		switch {
		case err != nil && cmd.Context().Err() != nil:
			return errors.New("no longer waiting; the run goes on, and 'backhaul plan --stop' ends it")
		case err != nil:
			return err
		case *asJSON:
			return printJSON(cmd, plan)
		}
		printSummary(cmd.ErrOrStderr(), plan)
		fmt.Fprintln(cmd.OutOrStdout(), plan.ID)
		return nil
	})
}

func printSummary(out io.Writer, plan daemon.Summary) {
	fmt.Fprintf(out, "plan %s: %d days from %s\n", plan.ID, plan.Days, plan.Date)
	printCost(out, plan.Routes, planner.Cost(plan.Costs))
	printShare := func(label string, share float64) { fmt.Fprintf(out, "%-18s %13.1f%%\n", label, 100*share) }
	printShare("service level", plan.ServiceLevel)
	printShare("truck fill", plan.TruckFill)
	if plan.Bound > 0 {
		printShare("gap to the bound", plan.Gap)
	}
	if plan.Predecessor != "" {
		fmt.Fprintf(out, "since %s: %d new, %d changed, %d withdrawn, %d on the road\n", plan.Predecessor, plan.New, plan.Changed, plan.Withdrawn, plan.InTransit)
	}
	if len(plan.WarningCounts) > 0 {
		fmt.Fprintln(out, "warnings:")
		printCounts(out, plan.WarningCounts)
	}
}
