package httpapi

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/batch"
	"github.com/backhaul/backhaul/daemon"
)

// Upload is a spreadsheet or a file of events.
type Upload struct {
	Name    string
	Content []byte
	// Hints are for a spreadsheet. Their Time is not used.
	Hints  files.SheetOptions
	DryRun bool
	// Choices are for a spreadsheet too, except that Strict also refuses a file of events.
	Choices files.SheetChoices
}

// query is the part of the request that parseUpload reads. It leaves out what is not set, so that an
// older daemon takes a plain upload.
func (u Upload) query() string {
	query := url.Values{"column": u.Choices.Columns}
	for name, value := range map[string]string{
		"name": u.Name, "kind": u.Hints.Kind, "dates": u.Hints.Dates, "decimal": u.Hints.Decimal, "encoding": u.Hints.Encoding,
		"period": u.Choices.Period, "replace": u.Choices.Replace,
	} {
		if value != "" {
			query.Set(name, value)
		}
	}
	for name, set := range map[string]bool{"dry_run": u.DryRun, "sum": u.Choices.Sum, "add": u.Choices.Add, "strict": u.Choices.Strict} {
		if set {
			query.Set(name, "true")
		}
	}
	return query.Encode()
}

func parseUpload(r *http.Request) (upload Upload, err error) {
	query := parameters{request: r}
	upload = Upload{
		Name: cmp.Or(query.text("name"), "upload"), DryRun: query.flag("dry_run"),
		Hints: files.SheetOptions{Kind: query.text("kind"), Dates: query.text("dates"), Decimal: query.text("decimal"), Encoding: query.text("encoding")},
		Choices: files.SheetChoices{
			Columns: r.URL.Query()["column"], Period: query.text("period"), Sum: query.flag("sum"), Add: query.flag("add"), Strict: query.flag("strict"),
		},
	}
	if r.URL.Query().Has("replace") {
		upload.Choices.Replace = replaceScope(cmp.Or(query.text("replace"), "true"))
	}
	if err := cmp.Or(query.err, upload.Hints.Validate(), upload.Choices.Validate()); err != nil {
		return upload, badRequest(err)
	}
	upload.Content, err = readBody(r)
	if choices := upload.Choices; err == nil && (choices.Sum || choices.Add || choices.Replace != "") && !files.IsSheet(upload.Name, upload.Content) {
		err = badRequest(fmt.Errorf("%s holds events, but --sum, --replace and --add are for spreadsheets", upload.Name))
	}
	return upload, err
}

// replaceScope lets "replace" be written like any other flag: true means "sites", and false nothing.
func replaceScope(value string) string {
	switch on, err := strconv.ParseBool(value); {
	case err != nil:
		return value
	case on:
		return "sites"
	}
	return ""
}

func (a *api) postFile(w http.ResponseWriter, r *http.Request) error {
	upload, err := parseUpload(r)
	switch {
	case err != nil:
		return err
	case files.IsSheet(upload.Name, upload.Content):
		return a.ingestSheet(w, r, upload)
	case upload.Choices.Strict:
		if err := a.refuseWaiting(r, upload); err != nil {
			return err
		}
	}
	return a.ingestText(w, r, daemon.Batch{DryRun: upload.DryRun, Atomic: upload.Choices.Strict}, upload.Name, upload.Content)
}

func (a *api) ingestSheet(w http.ResponseWriter, r *http.Request, upload Upload) error {
	if !upload.DryRun {
		// A file that changes some columns restates the others, so it must see what the file before it changed.
		a.sheetTurn.Lock()
		defer a.sheetTurn.Unlock()
	}
	found, sheet, err := a.readSheet(upload)
	if err != nil {
		return err
	}
	if !upload.DryRun {
		sheet.Changes = nil
	}
	return a.ingest(w, r, daemon.Batch{DryRun: upload.DryRun, Atomic: true}, found, sheet)
}

func (a *api) readSheet(upload Upload) ([]batch.Event, files.Sheet, error) {
	inForce := a.Daemon.InForce()
	upload.Hints.Time = inForce.Time
	sheet, err := files.ImportSheet(upload.Name, upload.Content, upload.Hints, upload.Choices,
		files.InForce{Today: inForce.Today, HorizonDays: inForce.HorizonDays, Statements: inForce.Statements})
	if err != nil {
		return nil, sheet, badRequest(err)
	}
	found := make([]batch.Event, len(sheet.Events))
	for i := 0; i < len(found) && err == nil; i++ {
		found[i].Text, err = json.Marshal(sheet.Events[i])
	}
	return found, sheet, err
}

// refuseWaiting tries a file of events out, and names those that would wait for an unknown code.
func (a *api) refuseWaiting(r *http.Request, upload Upload) error {
	found, err := splitEvents(upload.Name, upload.Content)
	if err != nil {
		return err
	}
	receipts, err := a.Daemon.Ingest(r.Context(), daemon.Batch{DryRun: true, Inputs: inputsOf(found)})
	if err != nil {
		return err
	}
	var waiting []error
	for i, receipt := range receipts {
		if receipt.Outcome == daemon.Waiting && len(waiting) < maxProblemsListed {
			waiting = append(waiting, fmt.Errorf("%s, line %d: the event %s", upload.Name, found[i].Line, receipt.Reason))
		}
	}
	if waiting != nil {
		return badRequest(errors.Join(waiting...))
	}
	return nil
}
