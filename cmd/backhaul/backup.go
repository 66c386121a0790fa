package main

import (
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/store"
)

func backupCommand() *cobra.Command {
	var data string
	cmd := &cobra.Command{
		Use:   "backup DIR",
		Short: "Copy the store, while the daemon serves",
		Long: `Copy the store as of one moment into a new data folder, and check the copy's journal. The daemon goes
on serving meanwhile; a write token is needed where it has tokens. Use the folder with --data to
audit or to serve. Archive files are not copied.`,
		Example: `  backhaul backup /backups/2027-01-04
  backhaul backup /backups/2027-01-04 --data /var/lib/backhaul`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			head, err := store.SaveCopy(args[0], func(w io.Writer) error {
				if data != "" {
					return copyStore(w, data)
				}
				client, err := newClient(cmd)
				if err != nil {
					return err
				}
				return client.Backup(cmd.Context(), w)
			})
			if err == nil {
				fmt.Fprintf(cmd.OutOrStdout(), "saved %s through record %d, hash %s\n", args[0], head.Seq, head.Hash)
			}
			return err
		},
	}
	serverFlags(cmd)
	cmd.Flags().StringVar(&data, "data", "", "copy this `folder`'s store, whose daemon is stopped")
	cmd.MarkFlagsMutuallyExclusive("data", "server")
	return cmd
}

func copyStore(w io.Writer, dir string) error {
	journal, err := store.Open(dir, store.Options{ReadOnly: true})
	if err != nil {
		return err
	}
	_, err = journal.WriteTo(w)
	return errors.Join(err, journal.Close())
}
