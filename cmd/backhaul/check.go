package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// shownViolations keeps a badly broken plan from flooding the terminal.
const shownViolations = 20

type checkReport struct {
	Feasible   bool                `json:"feasible"`
	Cost       events.Decimal      `json:"cost"`
	Components events.ExactCosts   `json:"components"`
	Currency   string              `json:"currency,omitempty"`
	Routes     int                 `json:"routes"`
	Violations []planner.Violation `json:"violations"`
	Breaches   []planner.Violation `json:"breaches,omitempty"`
	vehicleReport
}

func checkCommand() *cobra.Command {
	var maxStops int
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "check INSTANCE PLAN",
		Short: "Price a plan and list the rules that it breaks",
		Example: `  backhaul check network plan.txt
  backhaul check network.zip plan.txt --max-stops 10 --json`,
		Args: cobra.ExactArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			in, err := loadInstance(cmd, args[0], maxStops)
			if err != nil {
				return err
			}
			plan, err := files.ReadSolution(args[1], in)
			if err != nil {
				return err
			}
			verdict := files.Evaluate(in, plan)
			costs := units.Costs(in.Scale, verdict.Cost)
			if asJSON {
				err = printJSON(cmd, checkReport{
					len(verdict.Violations) == 0, units.Money(in.Scale, verdict.Cost.Total()), costs, in.Scale.Currency, len(plan.Routes),
					append([]planner.Violation{}, verdict.Violations...), verdict.Breaches, vehiclesOf(in, plan),
				})
			} else {
				instanceMoney(in.Scale).printCosts(cmd.OutOrStdout(), len(plan.Routes), costs)
				vehiclesOf(in, plan).print(cmd.OutOrStdout())
				printViolations(cmd.OutOrStdout(), verdict.Violations)
				printBreaches(cmd.OutOrStdout(), verdict.Breaches)
			}
			if err != nil {
				return err
			}
			return verdict.Err()
		},
	}
	maxStopsFlag(cmd, &maxStops)
	jsonFlag(cmd, &asJSON)
	return cmd
}

func printViolations(out io.Writer, violations []planner.Violation) {
	for i, violation := range violations {
		if i == shownViolations {
			fmt.Fprintf(out, "and %d more; --json lists them all\n", len(violations)-i)
			return
		}
		printText(out, "%s: %s\n", violation.Rule, violation)
	}
}
