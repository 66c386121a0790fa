package httpapi

import (
	"compress/gzip"
	"errors"
	"net/http"
	"strings"

	"github.com/backhaul/backhaul/adapters/console"
	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

func (a *api) consoleOptions(w http.ResponseWriter, _ *http.Request) error {
	return writeJSON(w, http.StatusOK, map[string]any{
		"tokens": a.guard.HasTokens(), "tables": files.SheetKinds(), "types": events.InputTypes(),
	})
}

func shownPlan(problem *daemon.Problem) console.Plan {
	plan := problem.Plan
	return console.Plan{Subject: subjectOf(problem), Title: "Plan " + plan.ID, Bound: plan.Bound, Names: problem.Names, Warnings: plan.Warnings}
}

func (a *api) consoleView(w http.ResponseWriter, r *http.Request) error {
	problem, err := a.Daemon.Problem(r.Context(), r.PathValue("id"))
	if err != nil {
		return err
	}
	w.Header().Set("Content-Type", "application/json")
	if !strings.Contains(r.Header.Get("Accept-Encoding"), "gzip") {
		return console.WriteView(w, shownPlan(problem))
	}
	packed, err := gzip.NewWriterLevel(w, gzip.BestSpeed)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Encoding", "gzip")
	return errors.Join(console.WriteView(packed, shownPlan(problem)), packed.Close())
}
