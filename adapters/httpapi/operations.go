package httpapi

import (
	"fmt"
	"io"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/backhaul/backhaul/adapters/httpapi/internal/guard"
	"github.com/backhaul/backhaul/daemon"
)

func (*api) health(w http.ResponseWriter, _ *http.Request) error {
	_, err := io.WriteString(w, "ok\n")
	return err
}

// readiness leaves Kafka out: while the broker is away, events over HTTP and the last plan matter most.
func (a *api) readiness(w http.ResponseWriter, r *http.Request) error {
	if _, err := a.Store.Head(); err != nil {
		a.Logger.Error("not ready", "error", err)
		return guard.Refuse(http.StatusServiceUnavailable, "the store cannot be read; the log says why")
	}
	if err := a.checkRole(r); err != nil {
		return err
	}
	return a.health(w, r)
}

func (*api) specification(w http.ResponseWriter, _ *http.Request) error {
	w.Header().Set("Content-Type", "application/yaml")
	_, err := w.Write(openAPI)
	return err
}

func parseMoment(text string) (daemon.Moment, error) {
	if position, err := strconv.ParseUint(text, 10, 63); err == nil && position > 0 {
		return daemon.Moment{Position: position}, nil
	}
	at, err := time.Parse(time.RFC3339, text)
	return daemon.Moment{Time: at}, err
}

func (a *api) state(w http.ResponseWriter, r *http.Request) error {
	query := parameters{request: r}
	moment := parsed(&query, "at", "a journal position or a time such as 2027-01-04T02:00:00Z", parseMoment)
	if query.err != nil {
		return query.err
	}
	return answerWith(w)(a.Daemon.State(r.Context(), moment))
}

func (a *api) journal(w http.ResponseWriter, r *http.Request) error {
	query := parameters{request: r}
	search := daemon.Query{
		Kind: query.text("kind"), Type: query.text("type"), Text: query.text("text"),
		After: query.number("after"), Before: query.number("before"), Limit: int(query.number("limit")),
	}
	if query.err != nil {
		return query.err
	}
	kinds := []string{daemon.KindEvent, daemon.Waiting, daemon.KindRejected, daemon.KindReusedID, daemon.KindGap, daemon.KindRun, daemon.KindRunFailed, daemon.KindPlan}
	if search.Kind != "" && !slices.Contains(kinds, search.Kind) {
		return badRequest(fmt.Errorf("unknown kind %q: choose from %v", search.Kind, kinds))
	}
	return answerWith(w)(a.Daemon.Journal(r.Context(), search))
}

func (a *api) exportJournal(w http.ResponseWriter, r *http.Request) error {
	asDownload(w, "application/jsonl", "journal.jsonl")
	return daemon.ExportLog(r.Context(), a.Store, w)
}

func (a *api) backup(w http.ResponseWriter, _ *http.Request) error {
	asDownload(w, "application/octet-stream", "backhaul.db")
	_, err := a.Store.WriteTo(w)
	return err
}
