package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/daemon"
)

func planCommand() *cobra.Command {
	var request daemon.Request
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "plan",
		Short: "Have the daemon plan now, and print the plan's id",
		Long: `Have the daemon plan and publish now, and wait. The plan's id goes to standard output and its summary
to standard error. Ctrl-C ends only the waiting; --stop ends the search and publishes its best plan.`,
		Example: `  backhaul plan
  backhaul plan --date 2027-01-04 --time 10m
  backhaul plan --stop`,
		Args: cobra.NoArgs,
	}
	cmd.Flags().TextVar(&request.Date, "date", request.Date, "first `date` of the plan (default today, plus planning.lead_days)")
	cmd.Flags().DurationVar(&request.Time, "time", 0, "how long to search (default 60s)")
	stop := cmd.Flags().Bool("stop", false, "stop the run that is under way, and publish its best plan")
	jsonFlag(cmd, &asJSON)
	for _, other := range []string{"date", "time", "json"} {
		cmd.MarkFlagsMutuallyExclusive("stop", other)
	}
	return withClient(cmd, func(client *httpapi.Client, _ []string) error {
		if *stop {
			return client.StopRun(cmd.Context())
		}
		if err := checkRunTime(request.Time); err != nil && cmd.Flags().Changed("time") {
			return err
		}
		plan, err := client.Plan(cmd.Context(), request)
		switch {
		case err != nil && cmd.Context().Err() != nil:
			return errors.New("no longer waiting; the run goes on, and 'backhaul plan --stop' ends it")
		case err != nil:
			return err
		}
		return printPlan(cmd, plan, asJSON)
	})
}

func printPlan(cmd *cobra.Command, plan daemon.Summary, asJSON bool) error {
	if asJSON {
		return printJSON(cmd, plan)
	}
	printSummary(cmd.ErrOrStderr(), plan)
	fmt.Fprintln(cmd.OutOrStdout(), plan.ID)
	return nil
}
