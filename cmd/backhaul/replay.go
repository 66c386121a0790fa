package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/config"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/daemon/simulation"
)

// replayed is what a journal's nights would have come to under some settings.
type replayed struct {
	// Try is empty for the configuration as it is.
	Try    string           `json:"try"`
	Report *daemon.LookBack `json:"report"`

	settings daemon.Settings
}

func (c *simulateCall) replay(cmd *cobra.Command) error {
	replays, algorithms, err := c.settingsToReplay(cmd)
	if err != nil {
		return err
	}
	solver, closeSolver, err := commandSolver(cmd, algorithms...)
	if err != nil {
		return err
	}
	defer closeSolver()
	lines, err := os.Open(c.journal)
	if err != nil {
		return err
	}
	defer lines.Close()
	history, err := simulation.ReadHistory(cmd.Context(), daemon.ReadLog(lines))
	if err != nil {
		return fmt.Errorf("%s: %w", c.journal, err)
	}
	for i := range replays {
		printText(cmd.ErrOrStderr(), "replaying %s\n", cmp.Or(replays[i].Try, "as configured"))
		replays[i].Report, err = history.Replay(cmd.Context(), simulation.Options{Settings: replays[i].settings, Solver: solver, Time: c.options.Time})
		if err != nil {
			return err
		}
	}
	if c.asJSON {
		return printJSON(cmd, map[string]any{"replays": replays})
	}
	printReplays(cmd.OutOrStdout(), replays)
	return nil
}

// settingsToReplay checks them all before the first replay begins.
func (c *simulateCall) settingsToReplay(cmd *cobra.Command) (replays []replayed, algorithms []string, err error) {
	for _, try := range append([]string{""}, c.tries...) {
		given := map[string]string{}
		for _, setting := range strings.FieldsFunc(try, func(r rune) bool { return r == ',' }) {
			name, value, _ := strings.Cut(strings.TrimSpace(setting), "=")
			given["planning."+strings.TrimPrefix(name, "planning.")] = value
		}
		loaded, err := config.Load(cmd.Flag("config").Value.String(), os.Environ(), given)
		settings := daemon.Settings(loaded.Planning)
		if err = cmp.Or(err, settings.Validate()); err != nil && try != "" {
			return nil, nil, usageErrorf("--try %s: %w", try, err)
		} else if err != nil {
			return nil, nil, err
		}
		replays, algorithms = append(replays, replayed{Try: try, settings: settings}), append(algorithms, settings.Algorithm)
	}
	return replays, algorithms, nil
}

func printReplays(out io.Writer, replays []replayed) {
	first := replays[0].Report
	money := moneyFormat{first.Currency, first.Currency != ""}
	fmt.Fprintf(out, "%d days from %s; restated days and counts show %.0f%% of the demand\n", len(first.Days), first.From, 100*first.ObservedShare)
	fmt.Fprintf(out, "%18s %7s %7s %8s  settings\n", "paid", "change", "trucks", "service")
	for _, replay := range replays {
		actual := replay.Report.Actual
		printText(out, "%18s %+6.1f%% %7d %7.1f%%  %s\n", money.text(actual.Cost.Total), 100*(actual.Cost.Total.Sub(first.Actual.Cost.Total).Float()/max(1, first.Actual.Cost.Total.Float())),
			actual.Trucks, 100*actual.ServiceLevel, cmp.Or(replay.Try, "as configured"))
	}
}
