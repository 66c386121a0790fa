package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

func lookBackCommand() *cobra.Command {
	var from, to events.Date
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "look-back",
		Short: "Set what was planned for past days against what happened",
		Long: `Print trucks, cost, fill, service, late deliveries and CO2 as they were planned and as the journal says
they happened, and the sites whose forecasts were most wrong.`,
		Example: `  backhaul look-back
  backhaul look-back --from 2027-01-01 --to 2027-01-31 --json`,
		Args: cobra.NoArgs,
	}
	cmd.Flags().TextVar(&from, "from", from, "first `date` (default six days before the last)")
	cmd.Flags().TextVar(&to, "to", to, "last `date` (default yesterday)")
	limit := limitFlag(cmd)
	jsonFlag(cmd, &asJSON)
	return withClient(cmd, func(client *httpapi.Client, _ []string) error {
		report, err := client.LookBack(cmd.Context(), from, to)
		if err != nil {
			return blameTheCall(err)
		}
		if asJSON {
			return printJSON(cmd, report)
		}
		printLookBack(cmd.OutOrStdout(), report, *limit)
		return nil
	})
}

func printLookBack(out io.Writer, report daemon.LookBack, limit uint) {
	fmt.Fprintf(out, "%d days with a plan from %s to %s\n", len(report.Days), report.From, report.To)
	if len(report.Days) == 0 {
		return
	}
	money := moneyFormat{currency: report.Currency}
	table, planned, actual := sideBySide{out, money, money}, report.Planned, report.Actual
	table.heading("planned", "happened")
	table.counts("routes", int64(planned.Trucks), int64(actual.Trucks))
	table.costs(planned.Cost.ExactCosts, actual.Cost.ExactCosts)
	table.shares("truck fill", planned.TruckFill, actual.TruckFill)
	table.shares("service level", planned.ServiceLevel, actual.ServiceLevel)
	table.counts("deliveries", int64(planned.Deliveries), int64(actual.Deliveries))
	table.counts("  late", 0, int64(actual.Late))
	table.counts("CO2 in kg", planned.CO2Kg.Digits(0), actual.CO2Kg.Digits(0))
	fmt.Fprintf(out, "\n%d trucks had no report and are taken to have left as planned, and %d were in no plan.\n", report.Unreported, report.Unplanned)
	fmt.Fprintf(out, "Restated days and counts show %.0f%% of the demand; the rest is the last forecast.\n", 100*report.ObservedShare)
	if len(report.Forecasts) > 0 {
		fmt.Fprintf(out, "\n%10s %10s %10s  site\n", "error", "forecast", "actual")
	}
	printSome(out, report.Forecasts, limit, func(out io.Writer, site daemon.SiteError) {
		printText(out, "%10.0f %10.0f %10d  %s %s\n", site.Error, site.Forecast, site.Actual, site.Site, site.Name)
	})
}
