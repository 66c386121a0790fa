package main

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/adapters/highs"
)

type versionReport struct {
	Version      string `json:"version"`
	Go           string `json:"go"`
	HiGHS        string `json:"highs,omitempty"`
	HiGHSLibrary string `json:"highs_library,omitempty"`
	HiGHSError   string `json:"highs_error,omitempty"`
}

func versionCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "version",
		Short:   "Show this build, and the HiGHS solver that it loads",
		Example: "  backhaul version",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			settings, err := loadConfig(cmd)
			if err != nil {
				return err
			}
			report := describeBuild(settings.HiGHS.Library)
			if asJSON {
				return printJSON(cmd, report)
			}
			solver := report.HiGHSError
			if solver == "" {
				solver = fmt.Sprintf("HiGHS %s (%s)", report.HiGHS, report.HiGHSLibrary)
			}
			fmt.Fprintf(cmd.OutOrStdout(), "backhaul %s (%s)\n%s\n", report.Version, report.Go, solver)
			return nil
		},
	}
	jsonFlag(cmd, &asJSON)
	configFlag(cmd)
	return cmd
}

func describeBuild(library string) versionReport {
	report := versionReport{Version: "unknown", Go: fmt.Sprintf("%s %s/%s", runtime.Version(), runtime.GOOS, runtime.GOARCH)}
	if build, known := debug.ReadBuildInfo(); known {
		report.Version = build.Main.Version
	}
	switch solver, err := highs.Open(library); {
	case errors.Is(err, highs.ErrNotFound):
		report.HiGHSError = fmt.Sprintf("%v: %s", err, howToGetHiGHS)
	case err != nil:
		report.HiGHSError = err.Error()
	default:
		report.HiGHS, report.HiGHSLibrary = solver.Version(), solver.Library()
		solver.Close()
	}
	return report
}
