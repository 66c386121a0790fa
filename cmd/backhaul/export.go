package main

import (
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/adapters/httpapi"
)

func exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export PLAN_ID | journal | state",
		Short: "Fetch a plan, the journal or the state from the daemon",
		Long: `Fetch a plan from the daemon; "latest" is an id. "journal" fetches every record as JSON Lines, for
'audit --log'. "state" fetches, as JSON, the stocks and counts as they were known at some moment.`,
		Example: `  backhaul export latest --format solution > plan.txt
  backhaul export latest --format xlsx --out dispatch.xlsx
  backhaul export journal --out journal.jsonl
  backhaul export state --at 2027-01-04T02:00:00Z`,
		Args: cobra.ExactArgs(1),
	}
	formats := httpapi.ExportFormats()
	format := cmd.Flags().String("format", formats[0], "one of "+strings.Join(formats, ", "))
	out := cmd.Flags().StringP("out", "o", "", "file to write (default standard output)")
	at := cmd.Flags().String("at", "", "journal position or RFC 3339 time, for the state (default now)")
	completeWith(cmd, "format", formats...)
	return withClient(cmd, func(client *httpapi.Client, args []string) error {
		what := args[0]
		switch {
		case !slices.Contains(formats, *format):
			return usageErrorf("unknown format %q: choose from %s", *format, strings.Join(formats, ", "))
		case (what == "journal" || what == "state") && *format != formats[0]:
			return usageErrorf("--format is for plans")
		case what != "state" && *at != "":
			return usageErrorf("--at is for the state")
		case *format == "xlsx" && *out == "" && term.IsTerminal(int(os.Stdout.Fd())):
			return usageErrorf("a workbook cannot be shown on a terminal: add --out FILE.xlsx")
		}
		fetch := func(w io.Writer) error {
			switch what {
			case "journal":
				return client.ExportJournal(cmd.Context(), w)
			case "state":
				return blameTheCall(client.ExportState(cmd.Context(), *at, w))
			}
			return client.Export(cmd.Context(), what, *format, w)
		}
		if *out == "" {
			return fetch(cmd.OutOrStdout())
		}
		return files.Save(*out, fetch)
	})
}
