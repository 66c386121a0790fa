package main

import (
	"bufio"
	"cmp"
	"encoding/json"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

func eventsCommand() *cobra.Command {
	var start events.Date
	var at string
	var maxStops int
	cmd := &cobra.Command{
		Use:   "events INSTANCE",
		Short: "Write an instance as events, in JSON Lines",
		Example: `  backhaul events network --start 2027-01-04 > network.jsonl
  backhaul send network.jsonl && backhaul plan --date 2027-01-04`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			sent := time.Now().UTC().Truncate(time.Microsecond)
			if at != "" {
				if sent, err = time.Parse(time.RFC3339, at); err != nil {
					return usageErrorf("--at: %q is not a time such as 2027-01-03T18:00:00Z", at)
				}
			}
			day, err := events.ParseDate(sent.Format(time.DateOnly))
			if err != nil {
				return usageErrorf("--at: %w", err)
			}
			in, err := loadInstance(cmd, args[0], maxStops)
			if err != nil {
				return err
			}
			stated, err := daemon.InstanceEvents(in, cmp.Or(start, day), sent)
			if err != nil {
				return err
			}
			out := bufio.NewWriter(cmd.OutOrStdout())
			for _, event := range stated {
				if err := json.NewEncoder(out).Encode(event); err != nil {
					return err
				}
			}
			return out.Flush()
		},
	}
	cmd.Flags().TextVar(&start, "start", start, "`date` of the instance's first day (default today)")
	cmd.Flags().StringVar(&at, "at", "", "time of the events, which also decides their ids (default now)")
	maxStopsFlag(cmd, &maxStops)
	return cmd
}
