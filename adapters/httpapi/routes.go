package httpapi

import (
	"cmp"
	_ "embed"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/backhaul/backhaul/adapters/console"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/guard"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/metrics"
)

//go:embed openapi.yaml
var openAPI []byte

type api struct {
	Backend
	guard   *guard.Guard
	metrics *metrics.Metrics
	view    viewCache
	// sheetTurn lets one spreadsheet be applied at a time.
	sheetTurn sync.Mutex
}

type handler func(http.ResponseWriter, *http.Request) error

type route struct {
	pattern string
	access  guard.Access
	handle  handler
	// query lists the parameters. Others are refused, lest a mistyped dry run store something.
	query string
}

// routes is the contract that openapi.yaml describes.
func (a *api) routes() []route {
	uploads, replays, searches := queue(4), queue(2), queue(1)
	return []route{
		{"GET /healthz", guard.Open, a.health, ""},
		{"GET /readyz", guard.Open, a.readiness, "role"},
		{"GET /openapi.yaml", guard.Open, a.specification, ""},
		{"GET /metrics", guard.Read, plain(a.metrics.Handler()), ""},
		{"GET /v1/status", guard.Read, a.status, ""},
		{"POST /v1/events", guard.Write, uploads(a.postEvents), "dry_run atomic"},
		{"POST /v1/files", guard.Write, uploads(a.postFile), "name dry_run kind dates decimal encoding column period sum replace add strict"},
		{"POST /v1/retractions", guard.Write, uploads(a.retract), "position source id upload waiting reason dry_run"},
		{"POST /v1/what-if", guard.Write, searches(a.whatIf), "time name kind dates decimal encoding column period sum replace add strict"},
		{"POST /v1/edits", guard.Write, uploads(a.edit), "plan dry_run"},
		{"GET /v1/templates/{table}", guard.Read, a.template, "format"},
		{"GET /v1/plans", guard.Read, a.plans, ""},
		{"POST /v1/plans", guard.Write, a.planNow, "date time"},
		{"POST /v1/run/stop", guard.Write, a.stopRun, ""},
		{"GET /v1/plans/{id}", guard.Read, a.export, "format"},
		{"GET /v1/plans/{id}/routes/{route}", guard.Read, a.explainRoute, ""},
		{"GET /v1/plans/{id}/shortages", guard.Read, a.explainShortages, "site commodity order"},
		{"GET /v1/plans/{id}/risks", guard.Read, a.risks, ""},
		{"POST /v1/plans/{id}/approval", guard.Write, a.approve, ""},
		{"GET /v1/plans/{id}/diff/{other}", guard.Read, a.diff, ""},
		{"GET /v1/plans/{id}/audit", guard.Read, replays(a.audit), ""},
		{"POST /v1/plans/{id}/audit", guard.Write, searches(a.audit), ""},
		{"GET /v1/look-back", guard.Read, replays(a.lookBack), "from to"},
		{"GET /v1/state", guard.Read, replays(a.state), "at"},
		{"GET /v1/journal", guard.Read, a.journal, "kind type text after before limit"},
		{"GET /v1/journal/export", guard.Read, a.exportJournal, ""},
		{"GET /v1/backup", guard.Write, a.backup, ""},
		{"POST /v1/archive", guard.Write, a.archive, "keep_days"},
	}
}

// consoleRoutes serve the console alone, and change with it.
func (a *api) consoleRoutes() []route {
	return []route{
		{"GET /{$}", guard.Open, plain(console.Handler()), ""},
		{"GET /{file}", guard.Open, plain(console.Handler()), ""},
		{"GET /console/options", guard.Open, a.consoleOptions, ""},
		{"GET /console/plans/{id}", guard.Read, a.consoleView, ""},
		{"GET /console/question", guard.Read, a.question, "ask site commodity vehicle from to price value"},
	}
}

func (a *api) mux() http.Handler {
	mux := http.NewServeMux()
	for _, route := range append(a.routes(), a.consoleRoutes()...) {
		mux.HandleFunc(route.pattern, func(w http.ResponseWriter, r *http.Request) { a.answer(route, w, r) })
	}
	return mux
}

func (a *api) answer(route route, w http.ResponseWriter, r *http.Request) {
	began, reply := time.Now(), &recorder{ResponseWriter: w}
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("Cross-Origin-Resource-Policy", "same-origin")
	err := a.guard.Admit(w, r, route.access)
	if err == nil {
		err = route.checkQuery(r)
	}
	if err == nil {
		reply.confirm, err = a.confirmation(r.Context(), route)
	}
	if err == nil {
		err = route.handle(reply, r)
	}
	err = cmp.Or(reply.refusal, err)
	reply.confirm, reply.refusal = nil, nil
	halfSent := err != nil && reply.status != 0
	if err != nil && !halfSent {
		writeError(reply, err)
	}
	a.metrics.CountRequest(route.pattern, reply.status)
	a.logRequest(r, reply.status, time.Since(began), err)
	if halfSent {
		// Breaking the connection is the only way left to tell the caller that the answer is incomplete.
		panic(http.ErrAbortHandler)
	}
}

// logRequest leaves out headers, queries and bodies, where secrets could be.
func (a *api) logRequest(r *http.Request, status int, took time.Duration, err error) {
	level, facts := slog.LevelDebug, []any{"route", r.Pattern, "status", status, "from", r.RemoteAddr, "took", took.Round(time.Microsecond)}
	switch {
	case status == http.StatusUnauthorized || status == http.StatusForbidden || status == http.StatusMisdirectedRequest:
		level = slog.LevelWarn
	case status == http.StatusServiceUnavailable && r.Method == http.MethodGet:
	case status == http.StatusServiceUnavailable:
		level, facts = slog.LevelWarn, append(facts, "error", err)
	case err != nil && r.Context().Err() == nil && statusOf(err) >= http.StatusInternalServerError:
		level, facts = slog.LevelError, append(facts, "error", err)
	case r.Method == http.MethodPost && status != http.StatusTooManyRequests:
		level = slog.LevelInfo
	}
	a.Logger.Log(r.Context(), level, "request", facts...)
}

func (route route) checkQuery(r *http.Request) error {
	if route.access == guard.Open {
		return nil
	}
	query, err := url.ParseQuery(r.URL.RawQuery)
	if err != nil {
		return badRequest(err)
	}
	known := strings.Fields(route.query)
	for name := range query {
		if !slices.Contains(known, name) {
			return badRequest(fmt.Errorf("unknown parameter %q: this route takes %v", name, known))
		}
	}
	return nil
}

// queue lets so many requests in at a time. It bounds the memory and the cores that they take.
func queue(atOnce int) func(handler) handler {
	places := make(chan struct{}, atOnce)
	return func(next handler) handler {
		return func(w http.ResponseWriter, r *http.Request) error {
			select {
			case places <- struct{}{}:
				defer func() { <-places }()
				return next(w, r)
			case <-r.Context().Done():
				return r.Context().Err()
			}
		}
	}
}

func plain(next http.Handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		next.ServeHTTP(w, r)
		return nil
	}
}
