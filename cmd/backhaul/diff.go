package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

func diffCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "diff PLAN_A PLAN_B",
		Short: "Compare two plans: cost, routes, and the events between them",
		Example: `  backhaul diff 2027-01-04-30c2d125ff latest
  backhaul diff 2027-01-04-30c2d125ff latest --limit 0`,
		Args: cobra.ExactArgs(2),
	}
	limit, asJSON := limitFlag(cmd), jsonFlag(cmd)
	return withClient(cmd, func(client *httpapi.Client, args []string) error {
		diff, err := client.Diff(cmd.Context(), args[0], args[1])
		if err != nil {
			return err
		}
		if *asJSON {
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
	a, b := diff.A.Costs, diff.B.Costs
	fmt.Fprintf(out, "%-18s %16s %16s %12s\n", "", diff.A.ID, diff.B.ID, "change")
	row := func(label string, a, b int64) {
		fmt.Fprintf(out, "%-18s %16s %16s %+12d\n", label, grouped(a), grouped(b), b-a)
	}
	row("routes", int64(diff.A.Routes), int64(diff.B.Routes))
	row("cost", diff.A.Cost, diff.B.Cost)
	row("  trucks", a.Trucks, b.Trucks)
	row("  stops", a.Stops, b.Stops)
	row("  kilometres", a.Km, b.Km)
	row("  depot excess", a.DepotExcess, b.DepotExcess)
	row("  customer excess", a.CustomerExcess, b.CustomerExcess)
	row("  shortage", a.Shortage, b.Shortage)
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

func describeRoute(route events.Route) string {
	places := []string{fmt.Sprintf("%s from %s", route.Date, route.Depot)}
	for _, stop := range route.Stops {
		var load []string
		for _, item := range stop.Load {
			load = append(load, fmt.Sprintf("%d %s", item.Quantity, item.Commodity))
		}
		places = append(places, fmt.Sprintf("%s (%s)", stop.Site, strings.Join(load, ", ")))
	}
	return strings.Join(places, " > ")
}

func printEntry(out io.Writer, entry daemon.Entry) {
	about := strings.Join(strings.Fields(entry.Route+" "+entry.Site+" "+entry.Commodity), " ")
	printText(out, "%8d %s %s, id %s from %s\n", entry.Position, cmp.Or(entry.Type, entry.Kind), about, entry.ID, entry.Source)
}

func limitFlag(cmd *cobra.Command) *uint {
	return cmd.Flags().Uint("limit", 20, "most items to print in each list; 0 means all, as --json always does")
}

func printSome[T any](out io.Writer, items []T, limit uint, printItem func(io.Writer, T)) {
	for i, item := range items {
		if limit > 0 && uint(i) == limit {
			fmt.Fprintf(out, "and %d more (see --limit)\n", len(items)-i)
			return
		}
		printItem(out, item)
	}
}
