package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/store"
)

func archiveCommand() *cobra.Command {
	var keepDays int
	cmd := &cobra.Command{
		Use:   "archive",
		Short: "Move old journal records into compressed files",
		Long: `Move old journal records into compressed files in the store's archive folder. The store reuses the
room. The files can go to other storage: the daemon plans without them, and an audit or an old plan
names the record that it needs back. Stop the daemon first.`,
		Example: "  backhaul archive --data /var/lib/backhaul --keep-days 90",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if keepDays < 0 {
				return usageErrorf("--keep-days cannot be negative")
			}
			settings, err := loadConfig(cmd)
			if err != nil {
				return err
			}
			journal, err := store.Open(settings.Store.Dir, store.Options{Existing: true})
			if err != nil {
				return err
			}
			moved, err := journal.Archive(time.Now().AddDate(0, 0, -keepDays))
			fmt.Fprintf(cmd.OutOrStdout(), "moved %d records to %s\n", moved, filepath.Join(settings.Store.Dir, "archive"))
			return errors.Join(err, journal.Close())
		},
	}
	configFlag(cmd)
	dataFlag(cmd)
	cmd.Flags().IntVar(&keepDays, "keep-days", 90, "age in days up to which records stay in the store")
	return cmd
}
