package httpapi

import (
	"context"
	"net/http"
	"strconv"

	"github.com/backhaul/backhaul/daemon"
)

func (a *api) retract(w http.ResponseWriter, r *http.Request) error {
	query := parameters{request: r}
	request := daemon.RetractRequest{
		Position: query.number("position"), Source: query.text("source"), ID: query.text("id"),
		Upload: query.flag("upload"), Waiting: query.flag("waiting"), Reason: query.text("reason"), DryRun: query.flag("dry_run"),
		By: a.guard.Name(r),
	}
	if query.err != nil {
		return query.err
	}
	return answerWith(w)(a.Daemon.Retract(r.Context(), request))
}

// Retract has the daemon take events back.
func (c *Client) Retract(ctx context.Context, request daemon.RetractRequest) (daemon.Retracted, error) {
	return call[daemon.Retracted](ctx, c, http.MethodPost, withQuery("/v1/retractions",
		"position", strconv.FormatUint(request.Position, 10), "source", request.Source, "id", request.ID,
		"upload", strconv.FormatBool(request.Upload), "waiting", strconv.FormatBool(request.Waiting),
		"reason", request.Reason, "dry_run", strconv.FormatBool(request.DryRun)))
}
