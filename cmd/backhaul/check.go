package main

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"
	"golang.org/x/text/language"
	"golang.org/x/text/message"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/planner"
)

// shownViolations keeps a badly broken plan from flooding the terminal.
const shownViolations = 20

type checkReport struct {
	Feasible   bool                `json:"feasible"`
	Cost       int64               `json:"cost"`
	Components planner.Cost        `json:"components"`
	Routes     int                 `json:"routes"`
	Violations []planner.Violation `json:"violations"`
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
			verdict := planner.Evaluate(in, plan)
			if asJSON {
				err = printJSON(cmd, checkReport{
					len(verdict.Violations) == 0, verdict.Cost.Total(), verdict.Cost, len(plan.Routes),
					append([]planner.Violation{}, verdict.Violations...),
				})
			} else {
				printCost(cmd.OutOrStdout(), len(plan.Routes), verdict.Cost)
				printViolations(cmd.OutOrStdout(), verdict.Violations)
			}
			if err != nil {
				return err
			}
			return verdict.Err()
		},
	}
	maxStopsFlag(cmd, &maxStops)
	cmd.Flags().BoolVar(&asJSON, "json", false, "print the result as one JSON object")
	return cmd
}

func maxStopsFlag(cmd *cobra.Command, maxStops *int) {
	cmd.Flags().IntVar(maxStops, "max-stops", 0, "most stops of a truck (default 3 for a library folder, 4 for dispatch text)")
}

// loadInstance reads an instance and applies the flag of maxStopsFlag.
func loadInstance(cmd *cobra.Command, path string, maxStops int) (*planner.Instance, error) {
	overridden := cmd.Flags().Changed("max-stops")
	if overridden && (maxStops < 1 || maxStops > planner.MaxStops) {
		return nil, usageErrorf("--max-stops is %d, allowed are 1 to %d", maxStops, planner.MaxStops)
	}
	in, err := files.ReadInstance(path)
	if err == nil && overridden {
		in.MaxStops = maxStops
	}
	return in, err
}

func grouped(value int64) string { return message.NewPrinter(language.English).Sprint(value) }

// printFigure writes a line of a summary.
func printFigure(out io.Writer, label string, value int64) {
	fmt.Fprintf(out, "%-18s %14s\n", label, grouped(value))
}

func printCost(out io.Writer, routes int, cost planner.Cost) {
	printFigure(out, "routes", int64(routes))
	printFigure(out, "cost", cost.Total())
	printFigure(out, "  trucks", cost.Trucks)
	printFigure(out, "  stops", cost.Stops)
	printFigure(out, "  kilometres", cost.Km)
	printFigure(out, "  depot excess", cost.DepotExcess)
	printFigure(out, "  customer excess", cost.CustomerExcess)
	printFigure(out, "  shortage", cost.Shortage)
}

func printViolations(out io.Writer, violations []planner.Violation) {
	for i, violation := range violations {
		if i == shownViolations {
			fmt.Fprintf(out, "and %d more; --json lists them all\n", len(violations)-i)
			return
		}
		fmt.Fprintf(out, "%s: %s\n", violation.Rule, violation)
	}
}
