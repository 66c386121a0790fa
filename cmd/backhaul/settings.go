package main

import (
	"io"
	"log/slog"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/config"
)

// settingFlags maps the flags that stand for a setting to its key.
var settingFlags = map[string]string{"data": "store.dir", "listen": "http.listen"}

func configFlag(cmd *cobra.Command) {
	cmd.Flags().String("config", "", "YAML file with settings (default $BACKHAUL_CONFIG)")
}

func dataFlag(cmd *cobra.Command) {
	cmd.Flags().String("data", config.Default().Store.Dir, "folder of the store")
}

// givenSettings returns the command's settingFlags that were given, by key. A bad one is a wrong call.
func givenSettings(cmd *cobra.Command) (map[string]string, error) {
	given := map[string]string{}
	for name, key := range settingFlags {
		if flag := cmd.Flag(name); flag != nil && flag.Changed {
			given[key] = flag.Value.String()
		}
	}
	if _, err := config.Load("", nil, given); err != nil {
		return nil, usageError{err}
	}
	return given, nil
}

// loadConfig reads the settings, with the command's --config and its givenSettings.
func loadConfig(cmd *cobra.Command) (config.Config, error) {
	given, err := givenSettings(cmd)
	if err != nil {
		return config.Config{}, err
	}
	path := ""
	if flag := cmd.Flag("config"); flag != nil {
		path = flag.Value.String()
	}
	return config.Load(path, os.Environ(), given)
}

func httpSettings(settings config.HTTP) httpapi.Settings {
	reveal := func(secrets []config.Secret) (tokens []string) {
		for _, secret := range secrets {
			tokens = append(tokens, string(secret))
		}
		return tokens
	}
	names := map[string]string{}
	for _, named := range reveal(settings.NamedTokens) {
		name, token, _ := strings.Cut(named, "=")
		names[token] = name
	}
	return httpapi.Settings{
		Listen: settings.Listen, ReadTokens: reveal(settings.ReadTokens), WriteTokens: reveal(settings.WriteTokens),
		TLSCert: settings.TLSCert, TLSKey: settings.TLSKey, AllowedHosts: settings.AllowedHosts,
		MaxBody: settings.MaxBody, Rate: settings.Rate, NamedTokens: names,
	}
}

func newLogger(out io.Writer, settings config.Log) *slog.Logger {
	var level slog.Level
	_ = level.UnmarshalText([]byte(settings.Level)) // Loading the settings has checked it.
	options := &slog.HandlerOptions{Level: level}
	if settings.Format == "json" {
		return slog.New(slog.NewJSONHandler(out, options))
	}
	return slog.New(slog.NewTextHandler(out, options))
}
