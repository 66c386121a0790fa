package daemon_test

import (
	"cmp"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	gocmp "github.com/google/go-cmp/cmp"
	"go.yaml.in/yaml/v3"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/units"
)

var update = flag.Bool("update", false, "rewrite the scenarios' expected lines")

// TestScenarios plays each file after testdata/network.txt, which explains the format.
func TestScenarios(t *testing.T) {
	for _, path := range must.Get(filepath.Glob("testdata/scenarios/*.txt")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			s := scenario{rig: newRig(t, func(o *daemon.Options) { o.Settings.HorizonDays, o.Settings.Threads = 6, 1 })}
			s.play(string(must.Get(os.ReadFile("testdata/network.txt"))))
			want := string(must.Get(os.ReadFile(path)))
			got := s.play(want)
			if *update {
				if err := os.WriteFile(path, []byte(got), 0o600); err != nil {
					t.Fatal(err)
				}
			} else if diff := gocmp.Diff(want, got); diff != "" {
				t.Error(diff)
			}
			for _, plan := range s.Plans() {
				s.mustPassAudit(plan.ID, true)
			}
		})
	}
}

type scenario struct {
	*rig
	// routes holds the ids behind R1, R2 and so on.
	routes []string
	out    strings.Builder
}

func (s *scenario) play(script string) string {
	s.out.Reset()
	for line := range strings.Lines(script) {
		if strings.HasPrefix(line, " ") {
			continue
		}
		s.out.WriteString(line)
		switch verb, rest, _ := strings.Cut(strings.TrimSpace(line), " "); verb {
		case "", "#":
		case "plan":
			date, today, other := strings.Cut(rest, " on ")
			if !other {
				today = date
			}
			midnight := must.Get(events.ParseDate(today)).Time()
			if midnight.Add(2 * time.Hour).After(s.options.Now()) {
				s.setClock(midnight.Add(2 * time.Hour))
			}
			s.show(s.plan(must.Get(events.ParseDate(date))))
			s.setClock(midnight.Add(22 * time.Hour))
		case "on":
			s.setClock(must.Get(events.ParseDate(rest)).Time().Add(22 * time.Hour))
		case "explain":
			s.explain()
		case "why":
			s.why(rest)
		case "set":
			if err := yaml.Unmarshal([]byte(rest), &s.options.Settings); err != nil {
				s.Fatal(err)
			}
			s.restart()
		default:
			s.state(verb, rest)
		}
	}
	return s.out.String()
}

func (s *scenario) say(format string, args ...any) {
	line := fmt.Sprintf(format, args...)
	for i, id := range s.routes {
		line = strings.ReplaceAll(line, id, fmt.Sprintf("R%d", i+1))
	}
	s.out.WriteString(strings.TrimRight("    "+line, ": ") + "\n")
}

func (s *scenario) state(kind, text string) {
	for i, id := range s.routes {
		text = strings.ReplaceAll(text, fmt.Sprintf("R%d", i+1), id)
	}
	var data map[string]any
	if err := yaml.Unmarshal([]byte(text), &data); err != nil {
		s.Fatal(err)
	}
	s.sent++
	raw := must.Get(json.Marshal(map[string]any{
		"specversion": "1.0", "source": "erp", "id": cmp.Or[any](data["x-id"], fmt.Sprintf("%04d", s.sent)),
		"time": cmp.Or[any](data["x-time"], s.options.Now()),
		"type": "backhaul." + kind + ".v1", "data": data,
	}))
	receipt := must.Get(s.Ingest(s.Context(), daemon.Batch{Inputs: []daemon.Input{{Data: raw}}, Review: true}))[0]
	if receipt.Outcome != daemon.Accepted || receipt.Reason != "" {
		s.say("%s: %s", receipt.Outcome, receipt.Reason)
	}
}

func (s *scenario) explain() {
	for _, shortage := range must.Get(s.ExplainShortages(s.Context(), daemon.Latest, "", "")).Shortages {
		s.say("%s lacks %d, %s: %s", shortage.Customer, shortage.Quantity, shortage.Reason, shortage.Detail)
	}
}

func (s *scenario) why(alias string) {
	id := s.routes[must.Get(strconv.Atoi(alias[1:]))-1]
	for line := range strings.Lines(must.Get(s.ExplainRoute(s.Context(), daemon.Latest, id)).Why.String()) {
		s.say("%s", strings.TrimSpace(line))
	}
}

// vehicleFigures lists what a route publishes beyond the paper's model.
func vehicleFigures(route events.Route) string {
	var figures []string
	for _, figure := range [][2]any{
		{"type", route.Vehicle}, {"weight", route.Weight}, {"CO2", route.CO2Kg}, {"stands", route.NightsStood}, {"free on", route.LastDay},
	} {
		if text := fmt.Sprint(figure[1]); text != "" && text != "0" {
			figures = append(figures, fmt.Sprint(figure[0], " ", text))
		}
	}
	if figures == nil {
		return ""
	}
	return fmt.Sprintf(" [%s, cost %s]", strings.Join(figures, ", "), route.ExactCost.Or(route.Cost))
}

func (s *scenario) alias(id string) string {
	if id == "" {
		return ""
	}
	if !slices.Contains(s.routes, id) {
		s.routes = append(s.routes, id)
	}
	return fmt.Sprintf("R%d", slices.Index(s.routes, id)+1)
}

func (s *scenario) show(plan *daemon.Plan) {
	in := must.Get(s.Problem(s.Context(), plan.ID)).Instance
	var stocks []string
	for _, site := range slices.Concat(in.Depots, in.Customers) {
		text := fmt.Sprintf("%s %d", site.Code, site.Stocks[0].Initial)
		for day, quantity := range site.Stocks[0].Arrivals {
			if quantity > 0 {
				text += fmt.Sprintf(" (+%d on %s)", quantity, plan.Date+events.Date(day))
			}
		}
		stocks = append(stocks, text)
	}
	s.say("stock: %s", strings.Join(stocks, ", "))
	for _, route := range plan.Trucks {
		text := fmt.Sprintf("%s %s: leaves %s on %s", s.alias(route.ID), route.Change, route.Depot, route.Date)
		for _, stop := range route.Stops {
			text += fmt.Sprintf(", %d to %s on %s", stop.Load[0].Quantity, stop.Site, stop.Date)
			if stop.WaitNights > 0 {
				text += fmt.Sprintf(" after waiting %d (%d by choice)", stop.WaitNights, stop.ChosenWaitNights)
			}
		}
		text += vehicleFigures(route)
		if route.Pinned {
			text += ", pinned"
		}
		s.say("%s", text)
	}
	// Repairs come in order of id, which differs from run to run between the routes of different plans.
	byAlias := func(a, b daemon.Repair) int { return strings.Compare(s.alias(a.Route), s.alias(b.Route)) }
	for _, repair := range slices.SortedStableFunc(slices.Values(plan.Repairs), byAlias) {
		s.say("repair of %s: %s", s.alias(repair.Route), repair.Reason)
	}
	for _, warning := range plan.Warnings {
		s.say("%s: %s", strings.Join(strings.Fields(warning.Kind+" "+s.alias(warning.Route)+" "+warning.Site), " "), warning.Detail)
	}
	if latest := must.Get(s.Plan(daemon.Latest)); latest.ID != plan.ID {
		s.say("in force: the plan for %s", latest.Date)
	}
	if plan.NoDemand {
		s.say("no demand, service level %v", plan.ServiceLevel)
	}
	if costs := units.PlanCosts(plan.Plan); cmp.Or(costs.Holding, costs.Waiting, plan.CO2Kg) != (events.Decimal{}) {
		s.say("holding cost %s, waiting cost %s, %s kg of CO2 cost %s", costs.Holding, costs.Waiting, plan.CO2Kg, costs.CO2)
	}
	if plan.Costs.Shortage > 0 {
		s.say("shortage cost: %d", plan.Costs.Shortage)
	}
}
