package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/backhaul/backhaul/adapters/files"
)

// printChanges shows a dry run's values beside those in force, up to a limit for each table.
func printChanges(out io.Writer, tables []files.TableChanges, limit uint) {
	for _, table := range tables {
		fmt.Fprintf(out, "%s: %d new, %d changed, %d removed, %d unchanged\n", table.Table, table.New, table.Changed, table.Removed, table.Unchanged)
		shown := table.Values
		if limit > 0 {
			shown = shown[:min(uint(len(shown)), limit)]
		}
		columns := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
		if len(shown) > 0 {
			fmt.Fprintln(columns, "  \trow\tvalue\tin force\tas read")
		}
		for _, change := range shown {
			row := "-"
			if change.Row > 0 {
				row = fmt.Sprint(change.Row)
			}
			for _, text := range []string{"  " + change.Status, row, strings.TrimSpace(change.Subject + " " + change.Field), cmp.Or(change.Before, "-")} {
				printText(columns, "%s", text)
				fmt.Fprint(columns, "\t")
			}
			printText(columns, "%s\n", cmp.Or(change.After, "-"))
		}
		columns.Flush()
		if more := table.New + table.Changed + table.Removed + table.Unchanged - len(shown); more > 0 {
			fmt.Fprintf(out, "  and %d more, none of which changes by more (see --limit)\n", more)
		}
		fmt.Fprintln(out)
	}
}
