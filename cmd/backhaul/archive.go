package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/store"
)

func archiveCommand() *cobra.Command {
	var keepDays int
	cmd := &cobra.Command{
		Use:   "archive",
		Short: "Move old journal records into compressed files",
		Long: `Move old journal records into compressed files in the store's archive folder. The store reuses the
room. The files can go to other storage: the daemon plans without them, and an audit or an old plan
names the record that it needs back. With --server, the running daemon does it and goes on serving.
Without it, the daemon must be stopped.`,
		Example: `  backhaul archive --server http://127.0.0.1:8080 --keep-days 90
  backhaul archive --data /var/lib/backhaul`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if keepDays < 0 {
				return usageErrorf("--keep-days cannot be negative")
			}
			archive := archiveFolder
			if cmd.Flag("server").Changed {
				archive = archiveThroughDaemon
			}
			done, err := archive(cmd, keepDays)
			if err == nil || done.Moved > 0 {
				fmt.Fprintf(cmd.OutOrStdout(), "moved %d records to %s\n", done.Moved, done.Folder)
			}
			return err
		},
	}
	configFlag(cmd)
	dataFlag(cmd)
	serverFlags(cmd)
	cmd.Flag("server").Usage = "have the daemon at this `URL` archive its own store; its token is $BACKHAUL_TOKEN"
	cmd.MarkFlagsMutuallyExclusive("data", "server")
	cmd.Flags().IntVar(&keepDays, "keep-days", httpapi.DefaultKeepDays, "age in days up to which records stay in the store")
	return cmd
}

func archiveThroughDaemon(cmd *cobra.Command, keepDays int) (httpapi.Archived, error) {
	client, err := newClient(cmd)
	if err != nil {
		return httpapi.Archived{}, err
	}
	return client.Archive(cmd.Context(), keepDays)
}

func archiveFolder(cmd *cobra.Command, keepDays int) (done httpapi.Archived, err error) {
	settings, err := loadConfig(cmd)
	if err != nil {
		return done, err
	}
	journal, err := store.Open(settings.Store.Dir, store.Options{Existing: true})
	if errors.Is(err, store.ErrLocked) {
		return done, fmt.Errorf("%w with --server", err)
	} else if err != nil {
		return done, err
	}
	done.Folder = filepath.Join(settings.Store.Dir, "archive")
	done.Moved, err = journal.Archive(time.Now().AddDate(0, 0, -keepDays))
	return done, errors.Join(err, journal.Close())
}
