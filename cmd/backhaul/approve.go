package main

import (
	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/daemon"
)

func approveCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "approve [PLAN_ID]",
		Short: "Publish the proposal that waits for approval",
		Long: `Publish the proposal, and print the id of the published plan. Give the id of the proposal that you have
looked at, so that you are told if it has been replaced since. Plans wait only if planning.approval is set.`,
		Example: "  backhaul approve 2027-01-04-30c2d125ff",
		Args:    cobra.MaximumNArgs(1),
	}
	jsonFlag(cmd, &asJSON)
	return withClient(cmd, func(client *httpapi.Client, args []string) error {
		plan, err := client.Approve(cmd.Context(), append(args, daemon.Latest)[0])
		if err != nil {
			return err
		}
		return printPlan(cmd, plan, asJSON)
	})
}
