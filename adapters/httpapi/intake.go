package httpapi

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/batch"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/guard"
	"github.com/backhaul/backhaul/daemon"
)

const (
	maxEventsPerRequest = 100_000
	maxProblemsListed   = 100
)

// Intake says what became of the events in a request or a file.
type Intake struct {
	// Stored is false after a dry run, and if one bad event kept all the others out.
	Stored    bool `json:"stored"`
	Accepted  int  `json:"accepted"`
	Duplicate int  `json:"duplicate"`
	Waiting   int  `json:"waiting"`
	Rejected  int  `json:"rejected"`
	// Types counts the events that were not rejected.
	Types map[string]int `json:"types"`
	// Problems lists the first hundred rejected events and the first hundred waiting ones.
	Problems []Problem `json:"problems"`
	// Notes say what was assumed about a spreadsheet.
	Notes []string `json:"notes,omitempty"`
}

// Problem is an event that was rejected or waits.
type Problem struct {
	// Line is where it starts in the text that was sent. A spreadsheet's events have none.
	Line int `json:"line,omitempty"`
	daemon.Receipt
}

func (in *Intake) count(line int, receipt daemon.Receipt) {
	counts := map[string]*int{
		daemon.Accepted: &in.Accepted, daemon.Duplicate: &in.Duplicate, daemon.Waiting: &in.Waiting, daemon.Rejected: &in.Rejected,
	}
	count := counts[receipt.Outcome]
	*count++
	if receipt.Outcome != daemon.Rejected {
		in.Types[receipt.Type]++
	}
	if receipt.Reason != "" && *count <= maxProblemsListed {
		in.Problems = append(in.Problems, Problem{line, receipt})
	}
}

func readBody(r *http.Request) ([]byte, error) {
	body, err := io.ReadAll(r.Body)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); err != nil && !tooLarge {
		return nil, badRequest(err)
	}
	return body, err
}

func (a *api) postFile(w http.ResponseWriter, r *http.Request) error {
	query := parameters{request: r}
	name, options := cmp.Or(query.text("name"), "upload"), daemon.Batch{DryRun: query.flag("dry_run")}
	hints := files.SheetOptions{
		Kind: query.text("kind"), Dates: query.text("dates"), Decimal: query.text("decimal"), Encoding: query.text("encoding"), Time: time.Now(),
	}
	if err := cmp.Or(query.err, hints.Validate()); err != nil {
		return badRequest(err)
	}
	body, err := readBody(r)
	if err != nil {
		return err
	}
	if !files.IsSheet(name, body) {
		return a.ingestText(w, r, options, name, body)
	}
	sheet, err := files.ReadSheet(name, body, hints)
	if err != nil {
		return badRequest(err)
	}
	found := make([]batch.Event, len(sheet.Events))
	for i, event := range sheet.Events {
		if found[i].Text, err = json.Marshal(event); err != nil {
			return err
		}
	}
	options.Atomic = true
	return a.ingest(w, r, options, found, sheet.Notes)
}

func (a *api) ingestText(w http.ResponseWriter, r *http.Request, options daemon.Batch, name string, text []byte) error {
	found, err := batch.Split(text, maxEventsPerRequest)
	switch {
	case errors.Is(err, batch.ErrTooMany):
		return guard.Refuse(http.StatusRequestEntityTooLarge, "more than %d events in one request; send them in parts", maxEventsPerRequest)
	case err != nil:
		return badRequest(fmt.Errorf("%s, %w", name, err))
	case len(found) == 0:
		return badRequest(fmt.Errorf("%s holds no events", name))
	}
	return a.ingest(w, r, options, found, nil)
}

func (a *api) ingest(w http.ResponseWriter, r *http.Request, options daemon.Batch, found []batch.Event, notes []string) error {
	options.Forward, options.Inputs = true, make([]daemon.Input, len(found))
	for i, event := range found {
		options.Inputs[i].Data = event.Text
	}
	receipts, err := a.Daemon.Ingest(r.Context(), options)
	if err != nil {
		return fmt.Errorf("nothing was stored: %w", err)
	}
	intake := Intake{Types: map[string]int{}, Problems: []Problem{}, Notes: notes}
	for i, receipt := range receipts {
		intake.count(found[i].Line, receipt)
	}
	intake.Stored = !options.DryRun && (!options.Atomic || intake.Rejected == 0)
	if intake.Rejected > 0 {
		return writeJSON(w, http.StatusUnprocessableEntity, intake)
	}
	return writeJSON(w, http.StatusOK, intake)
}

func (a *api) template(w http.ResponseWriter, r *http.Request) error {
	status, err := a.Daemon.Status()
	if err != nil {
		return err
	}
	table, format := r.PathValue("table"), cmp.Or(r.URL.Query().Get("format"), "xlsx")
	var template bytes.Buffer
	if err := files.WriteTemplate(&template, table, format, status.Today); err != nil {
		return badRequest(err)
	}
	mediaType, extension, _ := files.ExportType(format)
	asDownload(w, mediaType, table+"."+extension)
	_, err = template.WriteTo(w)
	return err
}
