package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/store"
)

type auditCall struct {
	options   daemon.AuditOptions
	data, log string
}

func auditCommand() *cobra.Command {
	var call auditCall
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "audit PLAN_ID",
		Short: "Prove a plan from the journal",
		Long: `Replay the journal up to a plan, verify the hash chain, make the plan's instance again, and confirm its
hash, its feasibility and its cost. "latest" is an id. Nothing is written or published. The exit code
is 1 if a check fails.`,
		Example: `  backhaul audit latest
  backhaul audit latest --resolve --data backup
  backhaul audit latest --log journal.jsonl --json`,
		Args: cobra.ExactArgs(1),
	}
	cmd.Flags().BoolVar(&call.options.Resolve, "resolve", false, "also repeat the search from its trace, which takes as much work as the run did")
	cmd.Flags().StringVar(&call.data, "data", "", "audit this store or backup, which no daemon may be using")
	cmd.Flags().StringVar(&call.log, "log", "", "audit this file from 'export journal'")
	cmd.Flags().IntVar(&call.options.Threads, "threads", 0, "cores for --resolve with --data or --log (default all)")
	serverFlags(cmd)
	cmd.MarkFlagsMutuallyExclusive("server", "data", "log")
	jsonFlag(cmd, &asJSON)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		verdict, err := call.audit(cmd, args[0])
		if err != nil {
			return err
		}
		if asJSON {
			err = printJSON(cmd, verdict)
		} else {
			printVerdict(cmd.OutOrStdout(), verdict)
		}
		if !verdict.OK {
			return errors.New("the audit failed")
		}
		return err
	}
	return cmd
}

func (c *auditCall) audit(cmd *cobra.Command, id string) (*daemon.Verdict, error) {
	if err := checkRange("threads", c.options.Threads, 0, maxThreads); err != nil {
		return nil, err
	}
	switch {
	case c.data != "":
		journal, err := store.Open(c.data, store.Options{ReadOnly: true})
		if errors.Is(err, store.ErrLocked) {
			return nil, fmt.Errorf("%w; to audit through the running daemon, use --server", err)
		} else if err != nil {
			return nil, err
		}
		defer journal.Close()
		return c.auditHere(cmd, journal, id)
	case c.log != "":
		lines, err := os.Open(c.log)
		if err != nil {
			return nil, err
		}
		defer lines.Close()
		return c.auditHere(cmd, daemon.ReadLog(lines), id)
	}
	client, err := newClient(cmd)
	if err != nil {
		return nil, err
	}
	return client.Audit(cmd.Context(), id, c.options.Resolve)
}

func (c *auditCall) auditHere(cmd *cobra.Command, log daemon.Log, id string) (*daemon.Verdict, error) {
	if c.options.Resolve {
		solver, closeSolver, err := commandSolver(cmd)
		if err != nil {
			return nil, err
		}
		defer closeSolver()
		c.options.Solver = solver
	}
	return daemon.Audit(cmd.Context(), log, id, c.options)
}

func printVerdict(out io.Writer, verdict *daemon.Verdict) {
	printText(out, "plan %s\n", verdict.Plan)
	for _, check := range verdict.Checks {
		outcome := "ok"
		if !check.OK {
			outcome = "FAILED"
		}
		printText(out, "%-6s %-11s %s\n", outcome, check.Name, check.Detail)
	}
	for _, d := range verdict.Decisions {
		by := ""
		if d.By != "" {
			by = ", by " + d.By
		}
		printText(out, "record %d at %s: %s %s%s\n", d.Position, d.Time.Format(time.RFC3339), d.Action, d.Subject, by)
	}
}
