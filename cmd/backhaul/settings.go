package main

import (
	"os"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/config"
)

// settingFlags maps the flags that stand for a setting to its key.
var settingFlags = map[string]string{"data": "store.dir", "listen": "http.listen"}

func configFlag(cmd *cobra.Command) {
	cmd.Flags().String("config", "", "YAML file with settings (default $BACKHAUL_CONFIG)")
}

// loadConfig reads the settings, with those of the command's --config and settingFlags that were given.
func loadConfig(cmd *cobra.Command) (config.Config, error) {
	given := map[string]string{}
	for name, key := range settingFlags {
		if flag := cmd.Flag(name); flag != nil && flag.Changed {
			given[key] = flag.Value.String()
		}
	}
	path := ""
	if flag := cmd.Flag("config"); flag != nil {
		path = flag.Value.String()
	}
	return config.Load(path, os.Environ(), given)
}
