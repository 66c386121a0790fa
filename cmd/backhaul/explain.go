package main

import (
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/events"
)

func explainCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "explain PLAN_ID [ROUTE_ID]",
		Short: "Tell why a plan's shortages remain, or why it has a route",
		Long: `Tell why each shortage of a plan remains, dearest first: no-stock, too-late, site-closed,
cheaper-than-truck, a limit such as no-truck-left or no-room, or a fault in the master data. With a route,
tell what the plan would cost without it, the shortages that it prevents, why it has its vehicle type, and
the events behind them. "latest" is an id.`,
		Example: `  backhaul explain latest
  backhaul explain latest --site 104 --commodity BAC-O-4312
  backhaul explain latest 270104-30c2d125-0543`,
		Args: cobra.RangeArgs(1, 2),
	}
	site := cmd.Flags().String("site", "", "only this customer's shortages, with the events behind them")
	commodity := cmd.Flags().String("commodity", "", "only this commodity's shortages")
	urgent := cmd.Flags().Bool("urgent", false, "rank the shortages by their first day, not by cost")
	limit := limitFlag(cmd)
	jsonFlag(cmd, &asJSON)
	return withClient(cmd, func(client *httpapi.Client, args []string) error {
		show := func(answer any, behind []daemon.Entry, printAnswer func(io.Writer)) error {
			if asJSON {
				return printJSON(cmd, answer)
			}
			printAnswer(cmd.OutOrStdout())
			if len(behind) > 0 {
				fmt.Fprintln(cmd.OutOrStdout(), "\nevents behind it:")
				printSome(cmd.OutOrStdout(), behind, *limit, printEntry)
			}
			return nil
		}
		if len(args) == 1 {
			answer, err := client.ExplainShortages(cmd.Context(), args[0], *site, *commodity)
			if err != nil {
				return err
			}
			if *urgent {
				explain.ByUrgency(answer.Shortages)
			}
			return show(answer, answer.Events, func(out io.Writer) { printShortages(out, answer, *limit) })
		}
		if *site != "" || *commodity != "" {
			return usageErrorf("--site and --commodity choose shortages, and do not go with a route")
		}
		answer, err := client.ExplainRoute(cmd.Context(), args[0], args[1])
		if err != nil {
			return err
		}
		return show(answer, answer.Events, func(out io.Writer) { printText(out, "%s\n%s", describeRoute(answer.Truck), answer.Why) })
	})
}

func printShortages(out io.Writer, answer httpapi.ShortageExplanation, limit uint) {
	if len(answer.Shortages) == 0 {
		fmt.Fprintf(out, "no shortage in plan %s\n", answer.Plan)
		return
	}
	costs, money := map[explain.Reason]events.Decimal{}, moneyFormat{currency: answer.Shortages[0].Currency}
	for _, shortage := range answer.Shortages {
		costs[shortage.Reason] = costs[shortage.Reason].Add(shortage.ExactCost.Or(shortage.Cost))
		money.cents = money.cents || money.currency != "" || shortage.ExactCost.Decimals() > 0
	}
	fmt.Fprintf(out, "cost of shortage in plan %s, by reason\n", answer.Plan)
	for _, reason := range []explain.Reason{explain.NoStock, explain.TooLate, explain.SiteClosed, explain.CheaperThanTruck} {
		money.print(out, string(reason), costs[reason])
		delete(costs, reason)
	}
	for _, fault := range slices.Sorted(maps.Keys(costs)) {
		money.print(out, string(fault), costs[fault])
	}
	fmt.Fprintln(out)
	printSome(out, answer.Shortages, limit, func(out io.Writer, shortage explain.Shortage) { printText(out, "%s", shortage) })
}
