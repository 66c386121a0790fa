// Command backhaul plans packaging trucks, once from files or every day as a daemon.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
)

const (
	exitSuccess   = 0
	exitFailure   = 1
	exitWrongCall = 2
)

func commands() []*cobra.Command {
	return []*cobra.Command{
		approveCommand(),
		archiveCommand(),
		auditCommand(),
		backupCommand(),
		benchCommand(),
		boundCommand(),
		checkCommand(),
		demoCommand(),
		diffCommand(),
		editCommand(),
		eventsCommand(),
		explainCommand(),
		exportCommand(),
		generateCommand(),
		lookBackCommand(),
		planCommand(),
		rebuildCommand(),
		retractCommand(),
		risksCommand(),
		sendCommand(),
		serveCommand(),
		simulateCommand(),
		solveCommand(),
		templateCommand(),
		versionCommand(),
		whatIfCommand(),
		workerCommand(),
	}
}

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	// The first signal asks for a clean stop; the second ends the process at once.
	context.AfterFunc(ctx, stop)

	command, err := rootCommand().ExecuteContextC(ctx)
	if err == nil {
		return exitSuccess
	}
	fmt.Fprintln(os.Stderr, "backhaul:", err)
	if errors.As(err, new(runError)) && !errors.As(err, new(usageError)) {
		return exitFailure
	}
	fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", command.CommandPath())
	return exitWrongCall
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "backhaul",
		Short: "Plan the trucks that bring empty packaging from plants to suppliers",
		Example: `  backhaul demo
  backhaul generate network && backhaul solve network --out plan.txt
  backhaul serve --config backhaul.yaml`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(commands()...)
	markRunErrors(root)
	return root
}

// runError comes from a command's own work. Every other error is cobra's, about the call.
type runError struct{ error }

func (e runError) Unwrap() error { return e.error }

func markRunErrors(command *cobra.Command) {
	if work := command.RunE; work != nil {
		command.RunE = func(cmd *cobra.Command, args []string) error {
			if err := work(cmd, args); err != nil {
				return runError{err}
			}
			return nil
		}
	}
	for _, child := range command.Commands() {
		markRunErrors(child)
	}
}

// usageError is a wrong call that only the command itself can notice.
type usageError struct{ error }

func usageErrorf(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }
