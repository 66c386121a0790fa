package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

type solveCall struct {
	options    planner.Options
	out, start string
	report     htmlReport
	maxStops   int
	asJSON     bool
}

type solveReport struct {
	Cost        events.Decimal      `json:"cost"`
	Components  events.ExactCosts   `json:"components"`
	Currency    string              `json:"currency,omitempty"`
	Routes      int                 `json:"routes"`
	Bound       events.Decimal      `json:"bound,omitzero"`
	Gap         float64             `json:"gap,omitempty"`
	Seconds     float64             `json:"seconds"`
	Interrupted bool                `json:"interrupted,omitempty"`
	Repairs     []planner.Repair    `json:"repairs,omitempty"`
	Operators   []planner.Operator  `json:"operators,omitempty"`
	Breaches    []planner.Violation `json:"breaches,omitempty"`
	vehicleReport
}

func solveCommand() *cobra.Command {
	var call solveCall
	cmd := &cobra.Command{
		Use:   "solve INSTANCE --out PLAN",
		Short: "Plan the trucks of an instance",
		Long: `Plan the trucks of an instance: a library folder (also as zip or tar.gz) or a dispatch text file.
The plan is written in the solution format that belongs to it. Ctrl-C stops the search and writes
the best plan so far.`,
		Example: `  backhaul solve network --out plan.txt --time 60s
  backhaul solve network --out better.txt --start plan.txt --time 10m --json
  backhaul solve network --out plan.txt --work 20000000 --workers 8   # the same plan every time`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return call.run(cmd, args[0]) },
	}
	flags, options := cmd.Flags(), &call.options
	flags.StringVarP(&call.out, "out", "o", "", "file to write the plan to (required)")
	flags.DurationVar(&options.Time, "time", time.Minute, "limit on the whole command, reading and writing included")
	flags.Int64Var(&options.Work, "work", 0, "limit on counted work (moves for lns, iterations for paper-lns); lifts the default --time")
	flags.IntVar(&options.Threads, "threads", 0, "cores to use (default all)")
	flags.IntVar(&options.Workers, "workers", 0, "parts to split the search into (default --threads)")
	flags.Uint64Var(&options.Seed, "seed", 1, "seed of the random choices")
	flags.StringVar(&options.Algorithm, "algorithm", planner.Algorithms()[0], "one of "+strings.Join(planner.Algorithms(), ", "))
	flags.StringSliceVar(&options.Without, "without", nil, "parts of the algorithm to switch off")
	flags.IntVar(&options.Reinsertions.Customers, "reinsert-customers", 0, "customers that paper-lns reinserts in an iteration (default all)")
	flags.IntVar(&options.Reinsertions.Commodities, "reinsert-commodities", 0, "commodities that paper-lns reinserts in an iteration (default 10)")
	flags.StringVar(&call.start, "start", "", "plan to start from; what is infeasible in it is repaired")
	flags.StringVar(&call.report.path, "report", "", "also write the plan's map, trucks, stock and shortages as one HTML page")
	jsonFlag(cmd, &call.asJSON)
	maxStopsFlag(cmd, &call.maxStops)
	completeWith(cmd, "algorithm", planner.Algorithms()...)
	return cmd
}

func (c *solveCall) checkFlags(cmd *cobra.Command, instance string) error {
	options := &c.options
	if options.Work > 0 && !cmd.Flags().Changed("time") {
		options.Time = 0
	}
	switch {
	case c.out == "":
		return usageErrorf("--out is required")
	case sameFile(c.out, instance):
		return usageErrorf("--out names the instance itself")
	case options.Time < 0 || options.Work < 0 || options.Time == 0 && options.Work == 0:
		return usageErrorf("--time or --work must be above 0, and neither below")
	}
	if err := c.report.check(instance, c.out); err != nil {
		return err
	}
	return files.CheckWritable(c.out)
}

func sameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

func (c *solveCall) run(cmd *cobra.Command, instance string) error {
	began := time.Now()
	if err := c.checkFlags(cmd, instance); err != nil {
		return err
	}
	solver, closeSolver, err := commandSolver(cmd, c.options.Algorithm)
	if err != nil {
		return err
	}
	defer closeSolver()
	c.options.Solver = solver
	if err := checkOptions(c.options); err != nil {
		return err
	}
	in, err := loadInstance(cmd, instance, c.maxStops)
	if err != nil {
		return err
	}
	if c.start != "" {
		start, err := files.ReadSolution(c.start, in)
		if err != nil {
			return err
		}
		c.options.Start = &start
	}
	result, bound, err := c.search(cmd, in, began)
	if err != nil {
		return err
	}
	if err := files.Evaluate(in, result.Plan).Err(); err != nil {
		return fmt.Errorf("the search found only an %w", err)
	}
	if err := files.Save(c.out, func(w io.Writer) error { return files.WriteTimedSolution(w, in, result.Plan, time.Since(began)) }); err != nil {
		return err
	}
	if err := c.report.write(instance, in, result.Plan, units.WholeBound(in.Scale, bound)); err != nil {
		return err
	}
	report := solveReport{
		Cost: units.Money(in.Scale, result.Cost.Total()), Components: units.Costs(in.Scale, result.Cost), Currency: in.Scale.Currency,
		Routes: len(result.Plan.Routes), Bound: units.Money(in.Scale, bound),
		Seconds:     time.Since(began).Round(time.Millisecond).Seconds(),
		Interrupted: cmd.Context().Err() != nil, Repairs: result.Repairs, Operators: units.Operators(in.Scale, result.Operators),
		Breaches: result.Breaches, vehicleReport: vehiclesOf(in, result.Plan),
	}
	if bound > 0 {
		report.Gap = float64(result.Cost.Total())/float64(bound) - 1
	}
	if c.asJSON {
		return printJSON(cmd, report)
	}
	report.print(cmd.OutOrStdout(), instanceMoney(in.Scale))
	return nil
}

// search returns the best plan, and a lower bound or 0.
func (c *solveCall) search(cmd *cobra.Command, in *planner.Instance, began time.Time) (planner.Result, int64, error) {
	options, ctx := c.options, cmd.Context()
	if options.Time > 0 {
		// A plan is written in a fraction of the time that its instance takes to read.
		reading := time.Since(began)
		options.Time -= c.report.reserve(options.Time)
		options.Time = max(time.Nanosecond, options.Time-reading-reading/4-min(options.Time/100, 100*time.Millisecond))
	}
	progress := showProgress(cmd.ErrOrStderr(), began, c.options.Time, in.Scale)
	defer progress.stop()
	options.Progress = progress.improved

	awaitBound := boundAside(ctx, in, options.Time)
	result, err := planner.Solve(ctx, in, options)
	if err != nil {
		return result, 0, err
	}
	return result, awaitBound(), nil
}

// boundAside computes the lower bound on one core beside a search that has so much time. It waits
// until the first plan is likely to exist, and then takes a twentieth of the time, or up to a fifth for a
// first bound. With no limit it computes only that. The result waits for the bound, which is 0 if there is none.
func boundAside(ctx context.Context, in *planner.Instance, limit time.Duration) func() int64 {
	searched, answer := make(chan struct{}), make(chan int64, 1)
	go func() {
		// A bound that comes with an error is still valid, and the plan must not be lost for it.
		var bound float64
		defer func() { answer <- int64(bound) }()
		if limit == 0 {
			bound, _ = planner.Bound(ctx, in, 1)
			return
		}
		select {
		case <-time.After(limit / 4):
		case <-searched:
		}
		ctx, cancel := context.WithTimeout(ctx, limit/5)
		defer cancel()
		bound, _ = planner.ImproveBound(ctx, in, planner.BoundOptions{Time: max(1, limit/20), Threads: 1})
	}()
	return func() int64 {
		close(searched)
		return <-answer
	}
}

func (r solveReport) print(out io.Writer, money moneyFormat) {
	money.printCosts(out, r.Routes, r.Components)
	r.vehicleReport.print(out)
	if r.Bound != (events.Decimal{}) {
		money.print(out, "lower bound", r.Bound)
		printGap(out, "gap", r.Gap)
	}
	if len(r.Repairs) > 0 {
		printFigure(out, "routes repaired", int64(len(r.Repairs)))
	}
	printBreaches(out, r.Breaches)
	if r.Interrupted {
		fmt.Fprintf(out, "interrupted after %.1f s; the best plan so far was written\n", r.Seconds)
	}
}
