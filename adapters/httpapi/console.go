package httpapi

import (
	"bytes"
	"compress/gzip"
	"errors"
	"net/http"
	"strings"
	"sync"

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
	return console.Plan{
		Subject: problem.Subject(), Title: "Plan " + plan.ID, Bound: plan.Bound, Warnings: plan.Warnings, OnRoad: problem.OnRoad, ExpectedCost: plan.ExpectedCost,
	}
}

// viewCache keeps the last plan that a console asked for, in gzip. A published plan never changes.
type viewCache struct {
	mu     sync.Mutex
	planID string
	packed []byte
}

func (c *viewCache) of(problem *daemon.Problem) ([]byte, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.planID == problem.Plan.ID {
		return c.packed, nil
	}
	var packed bytes.Buffer
	packer, err := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	if err != nil {
		return nil, err
	}
	if err := errors.Join(console.WriteView(packer, shownPlan(problem)), packer.Close()); err != nil {
		return nil, err
	}
	c.planID, c.packed = problem.Plan.ID, packed.Bytes()
	return c.packed, nil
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
	packed, err := a.view.of(problem)
	if err != nil {
		return err
	}
	w.Header().Set("Content-Encoding", "gzip")
	_, err = w.Write(packed)
	return err
}
