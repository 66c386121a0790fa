package httpapi

import (
	"encoding"
	"encoding/json"
	"io"
	"maps"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers/legacy"
	"github.com/google/go-cmp/cmp"

	"github.com/backhaul/backhaul/adapters/httpapi/internal/guard"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/metrics"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
)

func specification(t *testing.T) *openapi3.T {
	doc := must.Get(openapi3.NewLoader().LoadFromData(openAPI))
	if err := doc.Validate(t.Context()); err != nil {
		t.Fatal(err)
	}
	return doc
}

func allRoutes() []route { return (&api{metrics: metrics.New(metrics.Sources{})}).routes() }

func TestOpenAPIListsTheRoutesWithTheirParametersAndAccess(t *testing.T) {
	type contract struct {
		Access guard.Access
		Query  string
	}
	served, described := map[string]contract{}, map[string]contract{}
	for _, route := range allRoutes() {
		served[route.pattern] = contract{route.access, route.query}
	}
	for path, item := range specification(t).Paths.Map() {
		for method, operation := range item.Operations() {
			access, query := guard.Read, []string{}
			if security := operation.Security; security != nil && len(*security) == 0 {
				access = guard.Open
			} else if security != nil {
				access = guard.Write
			}
			for _, parameter := range operation.Parameters {
				if parameter.Value.In == "query" {
					query = append(query, parameter.Value.Name)
				}
			}
			described[method+" "+path] = contract{access, strings.Join(query, " ")}
		}
	}
	if diff := cmp.Diff(served, described); diff != "" {
		t.Errorf("(-code +openapi.yaml)\n%s", diff)
	}
}

func TestOpenAPISchemasHaveTheFieldsOfTheGoTypes(t *testing.T) {
	schemas := specification(t).Components.Schemas
	for name, value := range map[string]any{
		"Intake": Intake{}, "Retracted": daemon.Retracted{}, "Plan": daemon.Plan{}, "Status": statusBody{}, "Archived": Archived{}, "State": daemon.State{}, "Verdict": daemon.Verdict{},
		"WhatIf": WhatIf{}, "EditResult": daemon.EditResult{}, "LookBack": daemon.LookBack{}, "Risks": daemon.Risks{},
		"Diff": daemon.Diff{}, "RouteExplanation": RouteExplanation{}, "ShortageExplanation": ShortageExplanation{},
	} {
		compareFields(t, name, reflect.TypeOf(value), schemas[name].Value)
	}
}

func compareFields(t *testing.T, path string, goType reflect.Type, schema *openapi3.Schema) {
	switch {
	case goType.Implements(reflect.TypeFor[encoding.TextMarshaler]()), goType == reflect.TypeFor[json.RawMessage](), goType == reflect.TypeFor[daemon.Run]():
	case goType.Kind() == reflect.Pointer:
		compareFields(t, path, goType.Elem(), schema)
	case goType.Kind() == reflect.Slice:
		compareFields(t, path+"[]", goType.Elem(), schema.Items.Value)
	case goType.Kind() == reflect.Struct:
		properties := openapi3.Schemas{}
		maps.Copy(properties, schema.Properties)
		for _, part := range schema.AllOf {
			maps.Copy(properties, part.Value.Properties)
		}
		for _, field := range reflect.VisibleFields(goType) {
			name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
			if field.Anonymous || !field.IsExported() || name == "-" {
				continue
			}
			if properties[name] == nil {
				t.Errorf("openapi.yaml lacks %s.%s", path, name)
				continue
			}
			compareFields(t, path+"."+name, field.Type, properties[name].Value)
			delete(properties, name)
		}
		if len(properties) > 0 {
			t.Errorf("the code lacks %v in %s", slices.Sorted(maps.Keys(properties)), path)
		}
	}
}

func TestEveryRouteAnswersAsOpenAPISays(t *testing.T) {
	f, doc := start(t, Settings{}, 3000), specification(t)
	doc.Servers = nil
	router, visited := must.Get(legacy.NewRouter(doc)), map[string]bool{}
	check := func(call, body string, want int) {
		t.Helper()
		method, path, _ := strings.Cut(call, " ")
		answer, request := f.call(method, path, body), httptest.NewRequestWithContext(t.Context(), method, path, nil)
		if answer.status != want {
			t.Fatalf("%s: status %d, want %d: %.300s", call, answer.status, want, answer.body)
		}
		route, parameters, err := router.FindRoute(request)
		if err == nil {
			visited[method+" "+route.Path] = true
			err = openapi3filter.ValidateResponse(t.Context(), &openapi3filter.ResponseValidationInput{
				RequestValidationInput: &openapi3filter.RequestValidationInput{Request: request, Route: route, PathParams: parameters},
				Status:                 answer.status, Header: answer.header, Body: io.NopCloser(strings.NewReader(answer.body)),
				Options: &openapi3filter.Options{IncludeResponseStatus: true},
			})
		}
		if err != nil {
			t.Errorf("%s: %.600v", call, err)
		}
	}
	check("GET /v1/plans", "", 200)
	check("GET /v1/plans/latest", "", 404)
	check("POST /v1/plans", "", 422)
	check("POST /v1/run/stop", "", 409)
	check("POST /v1/events", string(network()), 200)
	check("POST /v1/plans?time=1h", "", 201)
	first := must.Get(f.Daemon.Plan(daemon.Latest))
	truck := first.Trucks[first.Routes-1]
	edit := string(must.Get(json.Marshal(events.Edited{Route: truck.ID, Date: truck.Date, Depot: truck.Depot, Stops: truck.Stops})))
	check("POST /v1/edits?plan="+first.ID, edit, 200)
	check("POST /v1/edits?plan="+first.ID, edit, 409)
	check("POST /v1/edits", `{"day": "2027-01-04"}`, 400)
	check("POST /v1/plans/latest/approval", "", 409)
	check("POST /v1/what-if", eventText("closed", events.Calendar{Site: truck.Depot, ClosedDates: []events.Date{monday}}), 200)
	check("POST /v1/what-if", "nonsense", 400)
	check("POST /v1/events", "nonsense\n"+eventText("waits", events.Inventory{Site: "new", Commodity: "x", Date: monday}), 422)
	check("POST /v1/events", eventText("cancel", events.Cancelled{Route: first.Trucks[0].ID}), 200)
	check("POST /v1/retractions?waiting", "", 200)
	check("POST /v1/retractions", "", 400)
	check("POST /v1/retractions?source=erp&id=absent", "", 404)
	check("POST /v1/files?name=sites.csv", "code,kind\nS1,customer\n", 200)
	check("POST /v1/files?name=sites.csv", "code,kind\nS1,harbour\n", 400)
	check("POST /v1/plans?time=1h&date="+(monday+1).String(), "", 201)
	check("POST /v1/plans/latest/audit", "", 200)
	check("POST /v1/archive?keep_days=-1", "", 400)
	check("POST /v1/archive?keep_days=30", "", 200)
	for _, path := range []string{
		"/healthz", "/readyz", "/openapi.yaml", "/metrics", "/v1/status", "/v1/templates/all", "/v1/templates/demand?format=csv",
		"/v1/plans", "/v1/plans/latest/shortages", "/v1/plans/latest/audit", "/v1/state", "/v1/state?at=5", "/v1/state?at=2027-01-04T23:00:00Z",
		"/v1/plans/" + first.ID + "/diff/latest", "/v1/plans/latest/diff/latest", "/v1/plans/" + first.ID + "/routes/" + first.Trucks[0].ID,
		"/v1/journal", "/v1/journal?kind=waiting", "/v1/journal?text=absent", "/v1/journal/export", "/v1/backup",
		"/v1/plans/latest/risks", "/v1/plans/latest/shortages?order=urgency", "/v1/look-back",
	} {
		check("GET "+path, "", 200)
	}
	for _, format := range ExportFormats() {
		check("GET /v1/plans/latest?format="+format, "", 200)
	}
	for _, route := range allRoutes() {
		if !visited[route.pattern] {
			t.Errorf("%s was not tried", route.pattern)
		}
	}
}
