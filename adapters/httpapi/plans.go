package httpapi

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"

	"github.com/backhaul/backhaul/adapters/console"
	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/guard"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/daemon/explain"
)

type planList struct {
	Plans []daemon.Summary `json:"plans"`
}

func (a *api) plans(w http.ResponseWriter, _ *http.Request) error {
	return writeJSON(w, http.StatusOK, planList{a.Daemon.Plans()})
}

func (a *api) planNow(w http.ResponseWriter, r *http.Request) error {
	query := parameters{request: r}
	request := daemon.Request{
		Date: query.date("date"),
		Time: query.duration("time"),
	}
	// A body is refused, lest its sender believe that the date or time in it counted.
	if body, err := readBody(r); err != nil || len(body) > len("{}") {
		return cmp.Or(err, badRequest(errors.New("give date and time in the query, not in the body")))
	}
	if query.err != nil {
		return query.err
	}
	plan, err := a.Daemon.PlanNow(r.Context(), request)
	if err != nil {
		return err
	}
	return writeCreated(w, plan.Summary)
}

func writeCreated(w http.ResponseWriter, plan daemon.Summary) error {
	w.Header().Set("Location", planPath(plan.ID))
	return writeJSON(w, http.StatusCreated, plan)
}

func planPath(id string) string { return "/v1/plans/" + url.PathEscape(id) }

func (a *api) stopRun(w http.ResponseWriter, _ *http.Request) error {
	if !a.Daemon.StopRun() {
		return guard.Refuse(http.StatusConflict, "no run is under way")
	}
	w.WriteHeader(http.StatusAccepted)
	return nil
}

// ExportFormats lists the formats in which a plan can be fetched. The first is the default.
func ExportFormats() []string { return []string{"json", "solution", "csv", "xlsx", "geojson", "html"} }

func (a *api) export(w http.ResponseWriter, r *http.Request) error {
	format := cmp.Or(r.URL.Query().Get("format"), "json")
	if format == "json" {
		return answerWith(w)(a.Daemon.Plan(r.PathValue("id")))
	}
	mediaType, extension, known := files.ExportType(format)
	if !known && format != "html" {
		return badRequest(fmt.Errorf("unknown format %q: choose from %v", format, ExportFormats()))
	}
	problem, err := a.Daemon.Problem(r.Context(), r.PathValue("id"))
	if err != nil {
		return err
	}
	if format == "html" {
		asDownload(w, "text/html; charset=utf-8", problem.Plan.ID+".html")
		return console.WriteReport(w, shownPlan(problem))
	}
	asDownload(w, mediaType, problem.Plan.ID+"."+extension)
	return files.ExportPlan(w, format, problem.Subject())
}

func (a *api) diff(w http.ResponseWriter, r *http.Request) error {
	return answerWith(w)(a.Daemon.Diff(r.Context(), r.PathValue("id"), r.PathValue("other")))
}

// audit repeats the search too if it is a POST, which takes as much work as the run did.
func (a *api) audit(w http.ResponseWriter, r *http.Request) error {
	return answerWith(w)(a.Daemon.Audit(r.Context(), r.PathValue("id"), r.Method == http.MethodPost))
}

type (
	// RouteExplanation tells why a plan has a route.
	RouteExplanation daemon.RouteExplanation
	// ShortageExplanation tells why demand goes unmet in a plan.
	ShortageExplanation daemon.ShortageExplanation
)

func (a *api) explainRoute(w http.ResponseWriter, r *http.Request) error {
	return answerWith(w)(a.Daemon.ExplainRoute(r.Context(), r.PathValue("id"), r.PathValue("route")))
}

func (a *api) explainShortages(w http.ResponseWriter, r *http.Request) error {
	query := r.URL.Query()
	order := cmp.Or(query.Get("order"), "cost")
	if order != "cost" && order != "urgency" {
		return badRequest(fmt.Errorf("order: expected cost or urgency, found %q", order))
	}
	answer, err := a.Daemon.ExplainShortages(r.Context(), r.PathValue("id"), query.Get("site"), query.Get("commodity"))
	if order == "urgency" {
		explain.ByUrgency(answer.Shortages)
	}
	return answerWith(w)(answer, err)
}

func (a *api) risks(w http.ResponseWriter, r *http.Request) error {
	return answerWith(w)(a.Daemon.Risks(r.Context(), r.PathValue("id")))
}

func (a *api) lookBack(w http.ResponseWriter, r *http.Request) error {
	query := parameters{request: r}
	from, to := query.date("from"), query.date("to")
	if query.err != nil {
		return query.err
	}
	return answerWith(w)(a.Daemon.LookBack(r.Context(), from, to))
}
