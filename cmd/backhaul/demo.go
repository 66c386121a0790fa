package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/config"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

// demoWindow keeps a demo that is left on overnight from searching for an hour and a half.
const demoWindow = 2 * time.Minute

type demoCall struct {
	network files.Network
	listen  string
	time    time.Duration
}

func demoCommand() *cobra.Command {
	var call demoCall
	cmd := &cobra.Command{
		Use:   "demo",
		Short: "Serve a generated continent, with a first plan",
		Long: `Serve a generated continent-size network, plan it, and keep serving until Ctrl-C. The demo needs no
broker, reads no settings, and keeps its store in a temporary folder that it removes.`,
		Example: `  backhaul demo
  backhaul demo --customers 50 --time 5s --listen 127.0.0.1:9000`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error { return call.run(cmd) },
	}
	cmd.Flags().StringVar(&call.listen, "listen", config.Default().HTTP.Listen, "loopback address of the console; a free port stands in for the default if it is taken")
	cmd.Flags().DurationVar(&call.time, "time", 15*time.Second, "time for the first plan")
	cmd.Flags().IntVar(&call.network.Customers, "customers", 600, "size of the network")
	cmd.Flags().Uint64Var(&call.network.Seed, "seed", 1, "seed of the network")
	cmd.Flags().BoolVar(&call.network.Vehicles, "vehicles", true, vehiclesUsage)
	return cmd
}

func (c *demoCall) run(cmd *cobra.Command) (err error) {
	if _, err := givenSettings(cmd); err != nil {
		return err
	}
	if err := checkRunTime(c.time); err != nil {
		return err
	}
	settings := config.Default()
	// A generated network begins on a Monday.
	now := time.Now().UTC()
	settings.Planning.LeadDays = (7 + int(time.Monday-now.Weekday())) % 7
	settings.Planning.Window, settings.Planning.LateWindow, settings.Log.Level = demoWindow, demoWindow, "warn"
	start := events.DateOf(now) + events.Date(settings.Planning.LeadDays)
	network, err := generatedEvents(c.network, start, now)
	if err != nil {
		return usageError{err}
	}
	if settings.Store.Dir, err = os.MkdirTemp("", "backhaul-demo-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(settings.Store.Dir)) }()

	settings.HTTP.Listen = c.listen
	server, err := httpapi.Listen(cmd.Context(), httpSettings(settings.HTTP))
	if err != nil && !cmd.Flags().Changed("listen") {
		settings.HTTP.Listen = "127.0.0.1:0"
		server, err = httpapi.Listen(cmd.Context(), httpSettings(settings.HTTP))
	}
	if err != nil {
		return err
	}
	demo := service{settings: settings, log: newLogger(cmd.ErrOrStderr(), settings.Log), server: server}
	return demo.run(cmd.Context(), func(ctx context.Context, d *daemon.Daemon) error {
		return c.firstPlan(ctx, d, network, start, cmd.OutOrStdout(), server.URL())
	})
}

func generatedEvents(network files.Network, start events.Date, now time.Time) (batch daemon.Batch, err error) {
	in, err := files.Generate(network)
	if err != nil {
		return batch, err
	}
	all, err := daemon.InstanceEvents(in, start, now)
	if err != nil {
		return batch, err
	}
	batch.Inputs = make([]daemon.Input, len(all))
	for i, event := range all {
		if batch.Inputs[i].Data, err = json.Marshal(event); err != nil {
			return batch, err
		}
	}
	return batch, nil
}

func (c *demoCall) firstPlan(ctx context.Context, d *daemon.Daemon, network daemon.Batch, start events.Date, out io.Writer, url string) error {
	if _, err := d.Ingest(ctx, network); err != nil {
		return err
	}
	fmt.Fprintf(out, "Console: %s\nPlanning a generated network of %d customers for %s...\n\n", url, c.network.Customers, c.time)
	plan, err := d.PlanNow(ctx, daemon.Request{Date: start, Time: c.time})
	if errors.Is(err, daemon.ErrClosed) {
		return nil
	} else if err != nil {
		return err
	}
	printSummary(out, plan.Summary)
	fmt.Fprintf(out, "\nSee the plan at %s. Ctrl-C ends the demo.\n", url)
	return nil
}
