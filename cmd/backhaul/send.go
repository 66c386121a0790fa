package main

import (
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
)

const problemsShown = 20

func sendCommand() *cobra.Command {
	var upload httpapi.Upload
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "send FILE",
		Short: "Send events or a spreadsheet to the daemon",
		Long: `Send CloudEvents (JSON Lines or a JSON array) or a spreadsheet (CSV or xlsx) to the daemon, and return
once they are durable. "-" reads standard input.

A spreadsheet is applied whole or not at all. Among events, a bad one is kept with its reason and the
others go in; the exit code is then 1. An event that was sent before is ignored.`,
		Example: `  backhaul send demand.xlsx --dry-run
  backhaul send stock.csv --kind inventory --dates dmy
  backhaul events network --start 2027-01-04 | backhaul send -`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().BoolVar(&upload.DryRun, "dry-run", false, "say what would happen, and store nothing")
	sheetFlags(cmd, &upload.Hints)
	jsonFlag(cmd, &asJSON)
	return withClient(cmd, func(client *httpapi.Client, args []string) (err error) {
		if err := upload.Hints.Validate(); err != nil {
			return usageError{err}
		}
		if upload.Name, upload.Content, err = readUpload(cmd, args[0]); err != nil {
			return err
		}
		intake, err := client.Send(cmd.Context(), upload)
		if err != nil {
			return err
		}
		if asJSON {
			err = printJSON(cmd, intake)
		} else {
			printProblems(cmd.ErrOrStderr(), upload.Name, intake)
			printIntake(cmd.OutOrStdout(), intake)
		}
		if intake.Rejected > 0 {
			return fmt.Errorf("%s: %d of its events rejected", upload.Name, intake.Rejected)
		}
		return err
	})
}

func readUpload(cmd *cobra.Command, path string) (name string, content []byte, err error) {
	if path == "-" {
		content, err = io.ReadAll(cmd.InOrStdin())
		return "standard input", content, err
	}
	content, err = os.ReadFile(path)
	return filepath.Base(path), content, err
}

func printProblems(out io.Writer, name string, intake httpapi.Intake) {
	for _, note := range intake.Notes {
		printText(out, "note: %s\n", note)
	}
	shown := map[string]int{}
	for _, problem := range intake.Problems {
		if shown[problem.Outcome]++; shown[problem.Outcome] > problemsShown {
			continue
		}
		place := name
		if problem.Line > 0 {
			place = fmt.Sprintf("%s, line %d", name, problem.Line)
		}
		printText(out, "%s: %s: %s\n", place, problem.Outcome, problem.Reason)
	}
}

func printIntake(out io.Writer, intake httpapi.Intake) {
	fmt.Fprintf(out, "%d accepted, %d duplicate, %d waiting, %d rejected\n", intake.Accepted, intake.Duplicate, intake.Waiting, intake.Rejected)
	printCounts(out, intake.Types)
	if !intake.Stored {
		fmt.Fprintln(out, "nothing was stored")
	}
}
