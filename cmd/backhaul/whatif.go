package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
)

func whatIfCommand() *cobra.Command {
	var upload httpapi.Upload
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "what-if FILE",
		Short: "Tell what some events or a spreadsheet would do to the plan, and store nothing",
		Long: `Have the daemon plan on a copy of its state, without the file and with it, and print the cost, the
trucks and the shortages that differ. The file is read as 'backhaul send' reads it, which then applies it.`,
		Example: `  backhaul what-if closed-on-friday.csv --add
  backhaul what-if demand.xlsx --time 2m --json`,
		Args: cobra.ExactArgs(1),
	}
	searchTime := cmd.Flags().Duration("time", 30*time.Second, "how long to search")
	sheetFlags(cmd, &upload.Hints)
	choiceFlags(cmd, &upload.Choices)
	limit := limitFlag(cmd)
	jsonFlag(cmd, &asJSON)
	return withClient(cmd, func(client *httpapi.Client, args []string) (err error) {
		if err := errors.Join(upload.Hints.Validate(), upload.Choices.Validate(), checkRunTime(*searchTime)); err != nil {
			return usageError{err}
		}
		if upload.Name, upload.Content, err = readUpload(cmd, args[0]); err != nil {
			return err
		}
		answer, err := client.WhatIf(cmd.Context(), upload, *searchTime)
		if err != nil {
			return err
		}
		printProblems(cmd.ErrOrStderr(), upload.Name, answer.Intake)
		if answer.NoInputChanges {
			printText(cmd.ErrOrStderr(), "note: %s changes nothing that a plan depends on; an event counts only with a new id and a later time than the one in force\n", upload.Name)
		}
		if asJSON {
			return printJSON(cmd, answer)
		}
		printEffect(cmd.OutOrStdout(), answer.Effect, *limit)
		if answer.LaterChange != 0 {
			fmt.Fprintf(cmd.OutOrStdout(), "\nBuffers and the stock left at the end are expected to change later costs by %+d.\n", answer.LaterChange)
		}
		return nil
	})
}
