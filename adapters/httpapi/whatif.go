package httpapi

import (
	"bytes"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"time"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/batch"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/question"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

// WhatIf is what a file would do to the next plan.
type WhatIf struct {
	daemon.WhatIf
	// Intake says what would become of the file's events. One that waits or is a repeat has no effect.
	Intake Intake `json:"intake"`
}

func (a *api) whatIf(w http.ResponseWriter, r *http.Request) error {
	query := parameters{request: r}
	limit := query.duration("time")
	upload, err := parseUpload(r)
	if err = cmp.Or(query.err, err); err != nil {
		return err
	}
	var found []batch.Event
	var sheet files.Sheet
	if files.IsSheet(upload.Name, upload.Content) {
		found, sheet, err = a.readSheet(upload)
	} else if len(bytes.TrimSpace(upload.Content)) > 0 && !isEmptyBatch(upload.Content) {
		found, err = splitEvents(upload.Name, upload.Content)
	}
	if err != nil {
		return err
	}
	answer, receipts, err := a.Daemon.WhatIf(r.Context(), inputsOf(found), limit)
	if err != nil {
		return err
	}
	intake := intakeOf(receipts, found, sheet)
	var faults []error
	for _, problem := range intake.Problems {
		if problem.Outcome == daemon.Rejected || problem.Outcome == daemon.Waiting && upload.Choices.Strict {
			faults = append(faults, fmt.Errorf("%s: %s", cmp.Or(problem.Place, fmt.Sprintf("%s, line %d", upload.Name, problem.Line)), problem.Reason))
		}
	}
	if faults != nil {
		return badRequest(errors.Join(faults...))
	}
	return writeJSON(w, http.StatusOK, WhatIf{*answer, intake})
}

// WhatIf has the daemon plan on a copy with a file's events, for so long. The upload's DryRun is not used.
func (c *Client) WhatIf(ctx context.Context, upload Upload, limit time.Duration) (WhatIf, error) {
	upload.DryRun = false
	return callWith[WhatIf](ctx, c, http.MethodPost, "/v1/what-if?"+upload.query()+"&time="+url.QueryEscape(limit.String()), upload.Content)
}

// question turns one of the console's forms into events, which the console then tries or sends.
func (a *api) question(w http.ResponseWriter, r *http.Request) error {
	query := parameters{request: r}
	asked := question.Question{
		Ask: query.text("ask"), Site: query.text("site"), Commodity: query.text("commodity"), Vehicle: query.text("vehicle"), Price: query.text("price"),
		From: query.date("from"), To: query.date("to"), Value: parsed(&query, "value", "a number", events.ParseDecimal),
	}
	if query.err != nil {
		return query.err
	}
	inForce := a.Daemon.InForce()
	payloads, err := asked.Events(inForce.Statements)
	if err != nil {
		return badRequest(err)
	}
	stated := make([]events.Event, len(payloads))
	for i, payload := range payloads {
		stated[i] = events.New("backhaul/console", rand.Text(), inForce.Time, payload)
	}
	return writeJSON(w, http.StatusOK, stated)
}
