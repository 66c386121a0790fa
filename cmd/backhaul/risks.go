package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/daemon"
)

func risksCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "risks PLAN_ID",
		Short: "Tell what a plan learnt of the forecasts, and how likely each customer is to run short",
		Long: `For each stock with a forecast, print the highest chance of a shortage and its day, the units that the plan
leaves short, the forecast as it was sent and as it was corrected, the bias that was learnt, the standard
deviation of a week's total, and the days that were learnt from. "latest" is an id.`,
		Example: "  backhaul risks latest --limit 0",
		Args:    cobra.ExactArgs(1),
	}
	limit := limitFlag(cmd)
	jsonFlag(cmd, &asJSON)
	return withClient(cmd, func(client *httpapi.Client, args []string) error {
		risks, err := client.Risks(cmd.Context(), args[0])
		if err != nil {
			return err
		}
		if asJSON {
			return printJSON(cmd, risks)
		}
		out := cmd.OutOrStdout()
		fmt.Fprintf(out, "plan %s expects %.1f%% of deliveries to be late\n", risks.Plan, 100*risks.LateShare)
		fmt.Fprintln(out, "chance on          short    sent planned   bias week ± days  stock")
		printSome(out, risks.Stocks, *limit, func(out io.Writer, s daemon.StockRisk) {
			printText(out, "%5.0f%% %-10s %6d %7.0f %7d %+5.0f%% %6.1f %4d  %s %s\n",
				100*s.Chance, s.Day, s.Short, s.Stated, s.Planned, 100*s.Bias, s.Deviations[1], s.ObservedDays, s.Site, s.Commodity)
		})
		return nil
	})
}
