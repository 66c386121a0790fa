package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/internal/units"
)

func diffCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "diff PLAN_A PLAN_B",
		Short: "Compare two plans over the days that they share: cost, routes, and the events between them",
		Example: `  backhaul diff 2027-01-04-30c2d125ff latest
  backhaul diff 2027-01-04-30c2d125ff latest --limit 0`,
		Args: cobra.ExactArgs(2),
	}
	limit := limitFlag(cmd)
	jsonFlag(cmd, &asJSON)
	return withClient(cmd, func(client *httpapi.Client, args []string) error {
		diff, err := client.Diff(cmd.Context(), args[0], args[1])
		if err != nil {
			return err
		}
		if asJSON {
			return printJSON(cmd, diff)
		}
		out := cmd.OutOrStdout()
		printCostDiff(out, diff)
		fmt.Fprintf(out, "\n%d routes differ, %d are unchanged, %d had left\n", len(diff.Routes), diff.Unchanged, diff.Departed)
		printSome(out, diff.Routes, *limit, printChange)
		if len(diff.EventCounts) == 0 {
			fmt.Fprintln(out, "\nno events between them")
			return nil
		}
		fmt.Fprintln(out, "\nevents between them:")
		printCounts(out, diff.EventCounts)
		fmt.Fprintln(out, "the last of them:")
		printSome(out, diff.Events.Entries, *limit, printEntry)
		return nil
	})
}

func printCostDiff(out io.Writer, diff daemon.Diff) {
	if diff.Shared != nil {
		printComparison(out, *diff.Shared, diff.A.ID, diff.B.ID)
		return
	}
	fmt.Fprintln(out, "the plans cannot be compared over the same days, so each counts whole")
	table := sideBySide{out, planMoney(diff.A.Plan), planMoney(diff.B.Plan)}
	table.heading(diff.A.ID, diff.B.ID)
	table.counts("routes", int64(diff.A.Routes), int64(diff.B.Routes))
	table.costs(units.PlanCosts(diff.A.Plan), units.PlanCosts(diff.B.Plan))
}

func printChange(out io.Writer, change daemon.RouteChange) {
	printText(out, "%s %s\n", change.Change, change.ID)
	if change.Before != nil {
		printText(out, "  - %s\n", describeRoute(*change.Before))
	}
	if change.After != nil {
		printText(out, "  + %s\n", describeRoute(*change.After))
	}
}
