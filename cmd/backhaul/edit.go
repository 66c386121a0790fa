package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

type editCall struct {
	request daemon.EditRequest
	stops   []string
	// keepsPin says that --path-only was left out.
	keepsPin bool
	yes      bool
}

func editCommand() *cobra.Command {
	var call editCall
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "edit [ROUTE_ID]",
		Short: "Price a change to a truck or a new truck, and with --yes pin and publish it",
		Long: `Change a truck of the current plan, or with no id add one. What the flags leave out stays as it is. The
command prints the price and any broken rule, and stores nothing unless --yes is given.`,
		Example: `  backhaul edit 270104-30c2d125-0543 --date 2027-01-06
  backhaul edit --date 2027-01-05 --depot P01 --stop S01:BOX=12,LID=4 --stop S02:BOX=6 --yes`,
		Args: cobra.MaximumNArgs(1),
	}
	flags, truck := cmd.Flags(), &call.request.Truck
	flags.TextVar(&truck.Date, "date", truck.Date, "`date` on which it leaves")
	flags.StringVar(&truck.Depot, "depot", "", "depot that it leaves from")
	flags.StringVar(&truck.Vehicle, "vehicle", "", "its type")
	flags.StringArrayVar(&call.stops, "stop", nil, "a stop, as `SITE:COMMODITY=UNITS,...`; repeat it for all stops, in order. A SITE alone keeps its load")
	flags.BoolVar(&truck.PathOnly, "path-only", false, "pin its day, type and stops, and leave its load to later searches (default as it is pinned, unless a load is given)")
	flags.StringVar(&truck.Reason, "reason", "", "why, for the journal")
	flags.StringVar(&call.request.Plan, "plan", "", "the plan in which you saw the truck, so that you are told of any change since (default the current one)")
	flags.BoolVar(&call.yes, "yes", false, "make the edit")
	limit := limitFlag(cmd)
	jsonFlag(cmd, &asJSON)
	return withClient(cmd, func(client *httpapi.Client, args []string) error {
		plan, err := client.Current(cmd.Context(), call.request.Plan)
		if err != nil {
			return err
		}
		call.keepsPin = !flags.Changed("path-only")
		if err := call.complete(plan, args); err != nil {
			return err
		}
		result, err := client.Edit(cmd.Context(), call.request)
		if err != nil {
			return err
		}
		if asJSON {
			err = printJSON(cmd, result)
		} else {
			printEdit(cmd.OutOrStdout(), result, *limit)
		}
		if len(result.Broken) > 0 {
			return errors.New("the truck breaks a rule")
		}
		return err
	})
}

// complete fills in what the flags leave out from the truck as a plan has it.
func (c *editCall) complete(plan daemon.Plan, args []string) error {
	var before events.Route
	if len(args) > 0 {
		i := slices.IndexFunc(plan.Trucks[:plan.Routes], func(route events.Route) bool { return route.ID == args[0] })
		if i < 0 {
			return fmt.Errorf("plan %s has no truck %q", plan.ID, args[0])
		}
		before = plan.Trucks[i]
	}
	truck := &c.request.Truck
	c.request.Plan, c.request.DryRun, truck.Route = plan.ID, !c.yes, before.ID
	truck.Date, truck.Depot, truck.Vehicle = cmp.Or(truck.Date, before.Date), cmp.Or(truck.Depot, before.Depot), cmp.Or(truck.Vehicle, before.Vehicle)
	// A load that is given would be lost under a pin of the path alone.
	if c.keepsPin && !slices.ContainsFunc(c.stops, func(stop string) bool { return strings.Contains(stop, ":") }) {
		truck.PathOnly = before.PathPinned
	}
	if c.stops == nil {
		truck.Stops = before.Stops
	}
	for _, text := range c.stops {
		stop, err := parseStop(text, before.Stops)
		if err != nil {
			return err
		}
		truck.Stops = append(truck.Stops, stop)
	}
	if truck.Date == 0 || truck.Depot == "" || truck.Stops == nil {
		return usageErrorf("a new truck needs --date, --depot and --stop")
	}
	return nil
}

func parseStop(text string, before []events.Stop) (stop events.Stop, err error) {
	site, load, loaded := strings.Cut(text, ":")
	if i := slices.IndexFunc(before, func(known events.Stop) bool { return known.Site == site }); i >= 0 {
		stop = before[i]
	}
	if stop.Site = site; loaded || stop.Load == nil {
		stop.Load = []events.Item{}
	}
	for _, item := range strings.FieldsFunc(load, func(r rune) bool { return r == ',' }) {
		commodity, units, _ := strings.Cut(item, "=")
		quantity, err := strconv.ParseInt(strings.TrimSpace(units), 10, 64)
		if err != nil {
			return stop, usageErrorf("--stop %s: %q is not of the form COMMODITY=UNITS, with whole units", text, item)
		}
		stop.Load = append(stop.Load, events.Item{Commodity: strings.TrimSpace(commodity), Quantity: quantity})
	}
	return stop, nil
}

func printEdit(out io.Writer, result daemon.EditResult, limit uint) {
	printEffect(out, result.Effect, limit)
	fmt.Fprintln(out)
	for _, rule := range result.Broken {
		printText(out, "broken rule: %s\n", rule)
	}
	for _, exceeded := range result.Exceeded {
		printText(out, "limit exceeded: %s\n", exceeded)
	}
	switch {
	case len(result.Broken) > 0:
	case !result.Stored:
		fmt.Fprintln(out, "nothing was stored; --yes makes the edit")
	case result.Plan == nil:
		printText(out, "truck %s is stored, and follows the plan of the run that is under way\n", result.Route)
	case result.Plan.Proposal:
		printText(out, "truck %s is pinned in proposal %s, and goes out with it\n", result.Route, result.Plan.ID)
	default:
		printText(out, "truck %s is pinned and published in plan %s\n", result.Route, result.Plan.ID)
	}
}
