package main

import (
	"fmt"
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/daemon"
)

func retractCommand() *cobra.Command {
	var request daemon.RetractRequest
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "retract [POSITION]",
		Short: "Take back an event, a whole upload, or the events that wait",
		Long: `Take events back, whatever their times. From the next run on, all is as if they had never been sent.
Name an event by its position in the journal, which warnings and the console's Events page give, or by
its source and id. The journal keeps the events, and earlier plans still audit.`,
		Example: `  backhaul retract --source erp --id 4711 --reason "wrong year"
  backhaul retract --upload 1042 --dry-run
  backhaul retract --waiting`,
		Args: cobra.MaximumNArgs(1),
	}
	flags := cmd.Flags()
	flags.StringVar(&request.Source, "source", "", "source of the event")
	flags.StringVar(&request.ID, "id", "", "id of the event")
	flags.BoolVar(&request.Upload, "upload", false, "also take back all events that were stored together with it")
	flags.BoolVar(&request.Waiting, "waiting", false, "also take back all events that wait for the same code; with no event named, all that wait")
	flags.StringVar(&request.Reason, "reason", "", "why, for the journal")
	flags.BoolVar(&request.DryRun, "dry-run", false, "say what would be taken back, and store nothing")
	cmd.MarkFlagsRequiredTogether("source", "id")
	cmd.MarkFlagsMutuallyExclusive("upload", "waiting")
	jsonFlag(cmd, &asJSON)
	return withClient(cmd, func(client *httpapi.Client, args []string) (err error) {
		if len(args) == 1 {
			request.Position, err = strconv.ParseUint(args[0], 10, 63)
			if err != nil || request.Position == 0 {
				return usageErrorf("%q is not a position in the journal; for an event's own id, use --source and --id", args[0])
			}
		}
		retracted, err := client.Retract(cmd.Context(), request)
		if err != nil {
			return blameTheCall(err)
		}
		if asJSON {
			return printJSON(cmd, retracted)
		}
		printRetracted(cmd.OutOrStdout(), retracted)
		return nil
	})
}

func printRetracted(out io.Writer, retracted daemon.Retracted) {
	switch {
	case retracted.Count == 0:
		fmt.Fprintln(out, "nothing is left to retract")
	case retracted.Stored:
		fmt.Fprintf(out, "%d retracted\n", retracted.Count)
	default:
		fmt.Fprintf(out, "%d would be retracted; nothing was stored\n", retracted.Count)
	}
	for _, entry := range retracted.Events {
		printEntry(out, entry)
	}
	if more := retracted.Count - len(retracted.Events); more > 0 {
		fmt.Fprintf(out, "and %d more; in all:\n", more)
		printCounts(out, retracted.Types)
	}
}
