package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
)

// printJSON writes a command's result as one object on standard output.
func printJSON(cmd *cobra.Command, result any) error {
	encoder := json.NewEncoder(cmd.OutOrStdout())
	encoder.SetIndent("", "  ")
	return encoder.Encode(result)
}

// printText prints what others wrote, without the control characters that would steer a terminal.
func printText(out io.Writer, format string, args ...any) {
	fmt.Fprint(out, strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' {
			return unicode.ReplacementChar
		}
		return r
	}, fmt.Sprintf(format, args...)))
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

func printCounts(out io.Writer, counts map[string]int) {
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		printText(out, "%8d %s\n", counts[name], name)
	}
}

func grouped(value int64) string { return message.NewPrinter(language.English).Sprint(value) }

// printFigure writes a line of a summary.
func printFigure(out io.Writer, label string, value int64) {
	fmt.Fprintf(out, "%-18s %14s\n", label, grouped(value))
}

func printShare(out io.Writer, label string, share float64) {
	fmt.Fprintf(out, "%-18s %13.1f%%\n", label, 100*share)
}

// looseGap is the gap above which the bound says little about a plan. The console's overview.js has it too.
const looseGap = 0.12

func printGap(out io.Writer, name string, gap float64) {
	printShare(out, name, gap)
	if gap > looseGap {
		fmt.Fprintln(out, "  a gap this wide says little: the bound may be far below the best possible plan")
	}
}

func printSummary(out io.Writer, plan daemon.Summary) {
	fmt.Fprintf(out, "plan %s: %d days from %s\n", plan.ID, plan.Days, plan.Date)
	if plan.Proposal {
		fmt.Fprintf(out, "It is a proposal: 'backhaul approve' publishes it, or it goes out by itself at %s.\n", plan.PublishBy.Format(time.RFC3339))
	}
	planMoney(plan.Plan).printCosts(out, plan.Routes, units.PlanCosts(plan.Plan))
	if plan.ExpectedCost != 0 {
		planMoney(plan.Plan).print(out, "expected cost", events.NewDecimal(plan.ExpectedCost, 0))
	}
	vehicleReport{plan.CO2Kg, plan.RoutesByVehicle}.print(out)
	if plan.NoDemand {
		fmt.Fprintf(out, "%-18s %14s\n", "service level", "no demand")
	} else {
		printShare(out, "service level", plan.ServiceLevel)
	}
	printShare(out, "truck fill", plan.TruckFill)
	if plan.Bound > 0 {
		printGap(out, "gap to the bound", plan.Gap)
	}
	if plan.Predecessor != "" {
		fmt.Fprintf(out, "since %s: %d new, %d changed, %d withdrawn, %d on the road\n", plan.Predecessor, plan.New, plan.Changed, plan.Withdrawn, plan.InTransit)
	}
	if len(plan.WarningCounts) > 0 {
		fmt.Fprintln(out, "warnings:")
		printCounts(out, plan.WarningCounts)
	}
	explained := map[string]bool{}
	for _, warning := range plan.Warnings {
		if !explained[warning.Kind] {
			explained[warning.Kind] = true
			about := strings.Fields(warning.Kind + " " + warning.Route + " " + warning.Site + " " + warning.Commodity)
			printText(out, "%s: %s\n", strings.Join(about, " "), warning.Detail)
		}
	}
}

func describeRoute(route events.Route) string {
	places := []string{fmt.Sprintf("%s from %s", route.Date, route.Depot)}
	if route.Vehicle != "" {
		places[0] += " in " + route.Vehicle
	}
	for _, stop := range route.Stops {
		var load []string
		for _, item := range stop.Load {
			load = append(load, fmt.Sprintf("%d %s", item.Quantity, item.Commodity))
		}
		if stop.WaitNights > 0 {
			load = append(load, "waits until "+stop.Date.String())
		}
		places = append(places, fmt.Sprintf("%s (%s)", stop.Site, strings.Join(load, ", ")))
	}
	return strings.Join(places, " > ")
}

func printEntry(out io.Writer, entry daemon.Entry) {
	about := strings.Join(strings.Fields(entry.Route+" "+entry.Site+" "+entry.Commodity), " ")
	printText(out, "%8d %s %s, id %s from %s\n", entry.Position, cmp.Or(entry.Type, entry.Kind), about, entry.ID, entry.Source)
}
