package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/files"
)

func generateCommand() *cobra.Command {
	var network files.Network
	cmd := &cobra.Command{
		Use:   "generate DIR",
		Short: "Write a synthetic European network as a library folder",
		Example: `  backhaul generate network
  backhaul generate tight --tight   # the network of the benchmarks
  backhaul generate large --customers 6000 --days 60 --commodities 200 --seed 7`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if network.Customers == 0 || network.Commodities == 0 || network.Days == 0 {
				return usageErrorf("--customers, --commodities and --days must be at least 1")
			}
			in, err := files.Generate(network)
			if err != nil {
				return usageError{err}
			}
			if err := files.WriteInstance(args[0], in); err != nil {
				return err
			}
			fmt.Fprintf(cmd.OutOrStdout(), "%s: %d depots, %d customers, %d commodities, %d days\n",
				args[0], len(in.Depots), len(in.Customers), len(in.Commodities), in.Days)
			return nil
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&network.Customers, "customers", 600, "number of suppliers")
	flags.IntVar(&network.Depots, "depots", 0, "number of plants (default 16 for 600 customers)")
	flags.IntVar(&network.Commodities, "commodities", 30, "kinds of packaging")
	flags.IntVar(&network.Days, "days", 21, "length of the horizon")
	flags.Uint64Var(&network.Seed, "seed", 1, "seed of the random choices")
	flags.BoolVar(&network.Tight, "tight", false, "as little stock and room as a real network has, and storage that is as dear")
	flags.BoolVar(&network.Vehicles, "vehicles", false, vehiclesUsage)
	return cmd
}
