package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/daemon"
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

A spreadsheet is applied whole or not at all, and a column that it lacks keeps its values. Among events,
a bad one is kept with its reason and the others go in; the exit code is then 1. An event that was sent
before is ignored.`,
		Example: `  backhaul send demand.xlsx --dry-run
  backhaul send stock.csv --kind inventory --dates dmy
  backhaul send orders.csv --sum --replace --strict --column "Ship-to=site"
  backhaul events network --start 2027-01-04 | backhaul send -`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().BoolVar(&upload.DryRun, "dry-run", false, "show the values as they were read, beside those in force, and store nothing")
	sheetFlags(cmd, &upload.Hints)
	choiceFlags(cmd, &upload.Choices)
	limit := cmd.Flags().Uint("limit", 10, "most values that --dry-run prints for each table; 0 means all that it gets, up to 200")
	jsonFlag(cmd, &asJSON)
	return withClient(cmd, func(client *httpapi.Client, args []string) (err error) {
		if err := errors.Join(upload.Hints.Validate(), upload.Choices.Validate()); err != nil {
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
			printChanges(cmd.OutOrStdout(), intake.Changes, *limit)
			printProblems(cmd.ErrOrStderr(), upload.Name, intake)
			printIntake(cmd.OutOrStdout(), intake)
		}
		if intake.Rejected > 0 {
			return fmt.Errorf("%s: %d of its events rejected", upload.Name, intake.Rejected)
		}
		return err
	})
}

// sheetFlags adds the flags that settle what a spreadsheet leaves open.
func sheetFlags(cmd *cobra.Command, options *files.SheetOptions) {
	flags := cmd.Flags()
	flags.StringVar(&options.Kind, "kind", "", "what a table holds, if its titles and name do not tell: "+strings.Join(files.SheetKinds(), ", "))
	flags.StringVar(&options.Dates, "dates", "", "order in dates such as 03/04/2027: dmy or mdy")
	flags.StringVar(&options.Decimal, "decimal", "", "decimal mark in numbers such as 1.234: point or comma")
	flags.StringVar(&options.Encoding, "encoding", "", "code page of a CSV file that is not Unicode (default windows-1252)")
	completeWith(cmd, "kind", files.SheetKinds()...)
	completeWith(cmd, "dates", "dmy", "mdy")
	completeWith(cmd, "decimal", "point", "comma")
}

// choiceFlags adds the flags that say how a spreadsheet's rows count.
func choiceFlags(cmd *cobra.Command, choices *files.SheetChoices) {
	flags := cmd.Flags()
	flags.StringArrayVar(&choices.Columns, "column", nil, "read a column as if it had another title, given as `THEIRS=OURS`; may be repeated")
	flags.StringVar(&choices.Period, "period", "", "what a date stands for, if that cannot be told: day, week or month")
	flags.BoolVar(&choices.Sum, "sum", false, "add up the rows for the same thing and day, such as order lines")
	flags.StringVar(&choices.Replace, "replace", "", "make the file the whole truth for its period, at the sites that it names or, with =all, at every site")
	flags.Lookup("replace").NoOptDefVal = "sites"
	flags.BoolVar(&choices.Add, "add", false, "add closed days or bans to those in force, rather than replace them")
	flags.BoolVar(&choices.Strict, "strict", false, "refuse the whole file if it has an unknown code")
	completeWith(cmd, "period", "day", "week", "month")
	completeWith(cmd, "replace", "sites", "all")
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
	for _, position := range intake.Uploads {
		fmt.Fprintf(out, "to undo: backhaul retract --upload %d\n", position)
	}
	shown := map[string]int{}
	for _, problem := range intake.Problems {
		shown[problem.Outcome+problem.Warning]++
		if shown[problem.Outcome+problem.Warning] > problemsShown {
			continue
		}
		place := cmp.Or(problem.Place, name)
		if problem.Line > 0 {
			place = fmt.Sprintf("%s, line %d", name, problem.Line)
		}
		outcome := problem.Outcome
		if outcome == daemon.Accepted {
			outcome = "warning"
		}
		printText(out, "%s: %s: %s\n", place, outcome, problem.Reason)
	}
}

func printIntake(out io.Writer, intake httpapi.Intake) {
	fmt.Fprintf(out, "%d accepted, %d duplicate, %d waiting, %d rejected\n", intake.Accepted, intake.Duplicate, intake.Waiting, intake.Rejected)
	printCounts(out, intake.Types)
	if intake.Warned > 0 {
		fmt.Fprintf(out, "%d with a warning\n", intake.Warned)
	}
	if !intake.Stored {
		fmt.Fprintln(out, "nothing was stored")
	}
}
