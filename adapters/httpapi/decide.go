package httpapi

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

func (a *api) edit(w http.ResponseWriter, r *http.Request) error {
	query := parameters{request: r}
	request := daemon.EditRequest{Plan: query.text("plan"), DryRun: query.flag("dry_run"), By: a.guard.Name(r)}
	body, err := readBody(r)
	if err = cmp.Or(query.err, err); err != nil {
		return err
	}
	// A misspelt field must not silently become a zero.
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&request.Truck); err != nil {
		return badRequest(fmt.Errorf("the body must be the data of a %s event: %w", events.TypeEdited, err))
	}
	return answerWith(w)(a.Daemon.Edit(r.Context(), request))
}

func (a *api) approve(w http.ResponseWriter, r *http.Request) error {
	plan, err := a.Daemon.Approve(r.Context(), r.PathValue("id"), a.guard.Name(r))
	if err != nil {
		return err
	}
	return writeCreated(w, plan.Summary)
}

// Edit has the daemon price an edit and, unless it is a dry run, make it. The name recorded is the token's.
func (c *Client) Edit(ctx context.Context, request daemon.EditRequest) (daemon.EditResult, error) {
	body, err := json.Marshal(request.Truck)
	if err != nil {
		return daemon.EditResult{}, err
	}
	return callWith[daemon.EditResult](ctx, c, http.MethodPost, withQuery("/v1/edits", "plan", request.Plan, "dry_run", strconv.FormatBool(request.DryRun)), body)
}

// Approve publishes a proposal. The id daemon.Latest stands for the one that waits.
func (c *Client) Approve(ctx context.Context, id string) (daemon.Summary, error) {
	return call[daemon.Summary](ctx, c, http.MethodPost, planPath(id)+"/approval")
}

// Current returns a plan by its id. An empty id means the proposal that waits, or else the plan in force.
func (c *Client) Current(ctx context.Context, id string) (daemon.Plan, error) {
	if id == "" {
		status, err := call[daemon.Status](ctx, c, http.MethodGet, "/v1/status")
		if err != nil {
			return daemon.Plan{}, err
		}
		id = cmp.Or(status.Proposal, &daemon.Summary{}).ID
	}
	return call[daemon.Plan](ctx, c, http.MethodGet, planPath(cmp.Or(id, daemon.Latest)))
}
