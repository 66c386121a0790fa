package main

import (
	"cmp"
	"errors"
	"net/http"
	"os"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/config"
)

// serverFlags adds the flags of a command that calls a daemon. The token is no flag, since other
// users of a machine can read those.
func serverFlags(cmd *cobra.Command) {
	cmd.Flags().String("server", "", "`URL` of the daemon (default $BACKHAUL_SERVER, else http://"+config.Default().HTTP.Listen+"); its token is $BACKHAUL_TOKEN")
	cmd.Flags().String("ca-file", "", "PEM `file` of the authority behind the daemon's certificate (default $BACKHAUL_CA_FILE, else the system's)")
}

func newClient(cmd *cobra.Command) (*httpapi.Client, error) {
	client, err := httpapi.NewClient(
		cmp.Or(cmd.Flag("server").Value.String(), os.Getenv("BACKHAUL_SERVER"), config.Default().HTTP.Listen),
		os.Getenv("BACKHAUL_TOKEN"),
		cmp.Or(cmd.Flag("ca-file").Value.String(), os.Getenv("BACKHAUL_CA_FILE")))
	if err != nil {
		return nil, usageError{err}
	}
	return client, nil
}

// withClient gives a command the serverFlags and its work.
func withClient(cmd *cobra.Command, work func(client *httpapi.Client, args []string) error) *cobra.Command {
	serverFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		client, err := newClient(cmd)
		if err != nil {
			return err
		}
		return work(client, args)
	}
	return cmd
}

// blameTheCall is for a request made of flags alone: if the daemon finds it malformed, the call was wrong.
func blameTheCall(err error) error {
	var refusal interface{ StatusCode() int }
	if errors.As(err, &refusal) && refusal.StatusCode() == http.StatusBadRequest {
		return usageError{err}
	}
	return err
}
