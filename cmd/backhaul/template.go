package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/events"
)

func templateCommand() *cobra.Command {
	var out string
	start := events.DateOf(time.Now())
	cmd := &cobra.Command{
		Use:   "template TABLE",
		Short: "Write a spreadsheet to fill in and send",
		Long: "Write a spreadsheet with example rows, to fill in and send.\n\nThe tables are " + strings.Join(files.SheetKinds(), ", ") +
			".\n\"all\" gives a workbook with every table: a small network, ready to plan. Its tables on vehicle types are empty.\n" +
			"\"full\" gives the same network with vehicle types, fleets, docks, weights and capacities.",
		Example: `  backhaul template all --out network.xlsx
  backhaul template demand --start 2027-01-04 > demand.csv`,
		ValidArgs: append(files.SheetKinds(), "all", "full"),
		Args:      cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			format := "csv"
			if strings.EqualFold(filepath.Ext(out), ".xlsx") {
				format = "xlsx"
			}
			var template bytes.Buffer
			if err := files.WriteTemplate(&template, args[0], format, start); err != nil {
				return usageError{err}
			}
			write := func(w io.Writer) error {
				_, err := template.WriteTo(w)
				return err
			}
			if out == "" {
				return write(cmd.OutOrStdout())
			}
			if _, err := os.Stat(out); err == nil {
				return fmt.Errorf("%s exists, and may hold your data: remove it or name another file", out)
			}
			return files.Save(out, write)
		},
	}
	cmd.Flags().StringVarP(&out, "out", "o", "", "new .csv or .xlsx file (default CSV on standard output)")
	cmd.Flags().TextVar(&start, "start", start, "first `date` of the example rows")
	return cmd
}
