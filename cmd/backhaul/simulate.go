package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/daemon/simulation"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

const maxForecastDays = 365

type simulateCall struct {
	options  simulation.Options
	maxStops int
	asJSON   bool
	journal  string
	tries    []string
}

func simulateCommand() *cobra.Command {
	var call simulateCall
	cmd := &cobra.Command{
		Use:   "simulate [INSTANCE]",
		Short: "Replan day after day against wrong forecasts, and report what it really cost",
		Long: `Runs the daemon on a virtual clock, with the planning settings of the configuration. The
instance's flows are the truth, repeated as often as needed; without one, a continent is generated.

With --journal, it plans the nights of your own journal again, from their real forecasts and against what
really happened, and reports what the configuration and each --try would have paid.`,
		Example: `  backhaul simulate --days 30 --error 10 --time 3s
  BACKHAUL_PLANNING_FROZEN_DAYS=1 backhaul simulate network --json
  backhaul simulate --journal journal.jsonl --time 30s --try frozen_days=1 --try learn_errors=false,expected_cost=false`,
		Args: cobra.MaximumNArgs(1),
		RunE: call.run,
	}
	flags := cmd.Flags()
	flags.IntVar(&call.options.Days, "days", 30, "days to simulate")
	flags.DurationVar(&call.options.Time, "time", 3*time.Second, "search time a day")
	flags.IntVar(&call.options.ErrorPercent, "error", 10, "standard deviation of each forecast quantity, in percent")
	flags.IntVar(&call.options.ReviseEvery, "revise-every", 1, "days for which a forecast keeps its errors")
	flags.IntVar(&call.options.ErrorDays, "error-days", 0, "let errors shrink as their day nears, from --error so many days ahead")
	flags.IntVar(&call.options.BiasPercent, "bias", 0, "standard deviation of each stock's lasting bias, in percent")
	flags.IntVar(&call.options.ForecastDays, "forecast-days", 0, "days that forecasts cover (default: the horizon)")
	flags.IntVar(&call.options.LatePercent, "late", 0, "chance that a truck loses a day before a stop, in percent")
	flags.BoolVar(&call.options.Counts, "counts", false, "report each morning's stock in place of yesterday's true flows")
	flags.IntVar(&call.options.ColdEvery, "cold-every", 0, "every so many days, also solve from nothing with ten times the search")
	flags.Uint64Var(&call.options.Seed, "seed", 1, "seed of the forecast errors and late trucks")
	flags.BoolVar(&call.asJSON, "json", false, "print one JSON object, with every day")
	flags.StringVar(&call.journal, "journal", "", "replay this `file` from 'export journal', in place of an instance")
	flags.StringArrayVar(&call.tries, "try", nil, "with --journal, also replay under these planning settings, given as `NAME=VALUE,...`; may be repeated")
	maxStopsFlag(cmd, &call.maxStops)
	configFlag(cmd)
	for _, world := range strings.Fields("days error revise-every error-days bias forecast-days late counts cold-every seed max-stops") {
		cmd.MarkFlagsMutuallyExclusive("journal", world)
	}
	return cmd
}

func (c *simulateCall) run(cmd *cobra.Command, args []string) error {
	options := c.options
	if err := errors.Join(
		checkRange("days", options.Days, 1, math.MaxInt32), checkRunTime(options.Time), checkRange("error", options.ErrorPercent, 0, 100),
		checkRange("revise-every", options.ReviseEvery, 1, math.MaxInt32), checkRange("cold-every", options.ColdEvery, 0, math.MaxInt32),
		checkRange("error-days", options.ErrorDays, 0, maxForecastDays), checkRange("forecast-days", options.ForecastDays, 0, maxForecastDays),
		checkRange("bias", options.BiasPercent, 0, 100), checkRange("late", options.LatePercent, 0, 100),
	); err != nil {
		return err
	}
	switch {
	case c.journal != "" && len(args) == 0:
		return c.replay(cmd)
	case c.journal != "" || c.tries != nil:
		return usageErrorf("--try needs --journal, and --journal takes the place of an instance")
	}
	settings, err := loadConfig(cmd)
	if err != nil {
		return err
	}
	in, err := c.network(cmd, args)
	if err != nil {
		return err
	}
	solver, closeSolver, err := commandSolver(cmd, settings.Planning.Algorithm)
	if err != nil {
		return err
	}
	defer closeSolver()
	options.Settings, options.Solver = daemon.Settings(settings.Planning), solver
	options.Progress = func(day simulation.Day) {
		fmt.Fprintf(cmd.ErrOrStderr(), "%s  paid %s, %d trucks, %d units short; of %d near routes %d rerouted, %d reloaded\n",
			day.Date, instanceMoney(in.Scale).text(costLines(simulatedCosts(day.Costs, day.ExactCosts))[0].amount), day.Trucks, day.Short, day.Near, day.PathChanges, day.LoadChanges)
	}
	report, err := simulation.Run(cmd.Context(), in, options)
	if err != nil {
		return err
	}
	if c.asJSON {
		return printJSON(cmd, report)
	}
	printSimulation(cmd.OutOrStdout(), report, instanceMoney(in.Scale))
	return nil
}

func (c *simulateCall) network(cmd *cobra.Command, args []string) (*planner.Instance, error) {
	if len(args) > 0 {
		return loadInstance(cmd, args[0], c.maxStops)
	}
	in, err := files.Generate(files.Network{Seed: 1})
	if err == nil && c.maxStops > 0 {
		in.MaxStops = c.maxStops
	}
	return in, err
}

func simulatedCosts(whole planner.Cost, exact events.ExactCosts) events.ExactCosts {
	return cmp.Or(exact, units.Costs(planner.Scale{}, whole))
}

func printSimulation(out io.Writer, report *simulation.Report, money moneyFormat) {
	money.printCosts(out, report.Trucks, simulatedCosts(report.Costs, report.ExactCosts))
	printShare(out, "service level", report.ServiceLevel)
	printShare(out, "truck fill", report.TruckFill)
	printShare(out, "path churn", report.PathChurn)
	printShare(out, "any churn", report.AnyChurn)
	printFigure(out, "units off plan", report.Deviation)
	if report.ColdStarts > 0 {
		printShare(out, "warm to cold cost", report.WarmToCold)
		fmt.Fprintf(out, "The warm plan was no dearer on %d of %d days.\n", report.WarmWins, report.ColdStarts)
	}
	fmt.Fprintf(out, "All %d plans were feasible, and stock was conserved to the unit.\n", len(report.Days))
}
