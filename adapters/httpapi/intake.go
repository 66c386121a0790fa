package httpapi

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"net/http"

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
	// Warned counts the events, other than rejected ones, that come with a warning.
	Warned int `json:"warned,omitempty"`
	// Uploads holds the position of the first new event of each request, by which all of it can be retracted.
	Uploads []uint64 `json:"uploads,omitempty"`
	// Types counts the events that were not rejected.
	Types map[string]int `json:"types"`
	// Problems lists the first hundred each of the rejected, the waiting and the warned events.
	Problems []Problem `json:"problems"`
	// Notes say what was assumed about a spreadsheet.
	Notes []string `json:"notes,omitempty"`
	// Changes compares a spreadsheet's values with those in force. Only a dry run has it.
	Changes []files.TableChanges `json:"changes,omitempty"`
	// UnknownCodes are the first fifty codes of a spreadsheet that nothing defines.
	UnknownCodes []files.UnknownCode `json:"unknown_codes,omitempty"`
}

// Problem is an event that was rejected, waits or is warned of.
type Problem struct {
	// Line is where it starts in the text that was sent. A spreadsheet's events have none.
	Line int `json:"line,omitempty"`
	daemon.Receipt
	// Place names the table and the row of a spreadsheet's event.
	Place string `json:"place,omitempty"`
}

func (in *Intake) count(problem Problem) {
	receipt := problem.Receipt
	counts := map[string]*int{
		daemon.Accepted: &in.Accepted, daemon.Duplicate: &in.Duplicate, daemon.Waiting: &in.Waiting, daemon.Rejected: &in.Rejected,
	}
	count := counts[receipt.Outcome]
	*count++
	if receipt.Outcome != daemon.Rejected {
		in.Types[receipt.Type]++
	}
	if len(in.Uploads) == 0 && receipt.Position != 0 && (receipt.Outcome == daemon.Accepted || receipt.Outcome == daemon.Waiting) {
		in.Uploads = []uint64{receipt.Position}
	}
	if receipt.Warning != "" {
		in.Warned++
		count = &in.Warned
	}
	if receipt.Reason != "" && *count <= maxProblemsListed {
		in.Problems = append(in.Problems, problem)
	}
}

func readBody(r *http.Request) ([]byte, error) {
	body, err := io.ReadAll(r.Body)
	if _, tooLarge := errors.AsType[*http.MaxBytesError](err); err != nil && !tooLarge {
		return nil, badRequest(err)
	}
	return body, err
}

func (a *api) ingestText(w http.ResponseWriter, r *http.Request, options daemon.Batch, name string, text []byte) error {
	found, err := splitEvents(name, text)
	if err != nil {
		return err
	}
	return a.ingest(w, r, options, found, files.Sheet{})
}

func splitEvents(name string, text []byte) ([]batch.Event, error) {
	found, err := batch.Split(text, maxEventsPerRequest)
	switch {
	case errors.Is(err, batch.ErrTooMany):
		return nil, guard.Refuse(http.StatusRequestEntityTooLarge, "more than %d events in one request; send them in parts", maxEventsPerRequest)
	case err != nil:
		return nil, badRequest(fmt.Errorf("%s, %w", name, err))
	case len(found) == 0:
		return nil, badRequest(fmt.Errorf("%s holds no events", name))
	}
	return found, nil
}

func inputsOf(found []batch.Event) []daemon.Input {
	inputs := make([]daemon.Input, len(found))
	for i, event := range found {
		inputs[i].Data = event.Text
	}
	return inputs
}

// ingest stores events and answers. The sheet is the one that they stem from, if any.
func (a *api) ingest(w http.ResponseWriter, r *http.Request, options daemon.Batch, found []batch.Event, sheet files.Sheet) error {
	options.Forward, options.Review, options.Inputs, options.Sender = true, true, inputsOf(found), new(a.guard.Name(r))
	receipts, err := a.Daemon.Ingest(r.Context(), options)
	if err != nil {
		return fmt.Errorf("nothing was stored: %w", err)
	}
	intake := intakeOf(receipts, found, sheet)
	intake.Stored = !options.DryRun && (!options.Atomic || intake.Rejected == 0)
	if intake.Rejected > 0 {
		return writeJSON(w, http.StatusUnprocessableEntity, intake)
	}
	return writeJSON(w, http.StatusOK, intake)
}

func intakeOf(receipts []daemon.Receipt, found []batch.Event, sheet files.Sheet) Intake {
	intake := Intake{Types: map[string]int{}, Problems: []Problem{}, Notes: sheet.Notes, Changes: sheet.Changes, UnknownCodes: sheet.UnknownCodes}
	for i, receipt := range receipts {
		problem := Problem{Line: found[i].Line, Receipt: receipt}
		if sheet.Places != nil {
			problem.Place = sheet.Places[i]
		}
		intake.count(problem)
	}
	return intake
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
