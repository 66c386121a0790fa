package httpapi

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/httpapi/internal/guard"
	"github.com/backhaul/backhaul/adapters/httpapi/internal/metrics"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

func TestAnAddressBeyondLoopbackNeedsTokens(t *testing.T) {
	for _, address := range []string{":0", "0.0.0.0:0", "[::]:0"} {
		if _, err := Listen(t.Context(), Settings{Listen: address}); err == nil || !strings.Contains(err.Error(), "needs tokens") {
			t.Errorf("%s: %v", address, err)
		}
	}
}

func TestEveryRouteAsksForItsTokenAndNoTokenIsLogged(t *testing.T) {
	f := start(t, Settings{ReadTokens: []string{"secret-reader"}, WriteTokens: []string{"secret-writer"}}, 1)
	for _, route := range append(allRoutes(), route{pattern: "GET /console/plans/{id}", access: guard.Read}) {
		method, path, _ := strings.Cut(route.pattern, " ")
		for has, token := range map[guard.Access]string{guard.Open: "secret-wrong", guard.Read: "secret-reader", guard.Write: "secret-writer"} {
			status := f.call(method, path, "", "Authorization", "Bearer "+token).status
			if refused := status == 401 || status == 403; refused != (has < route.access) {
				t.Errorf("%s with %s: status %d", route.pattern, token, status)
			}
		}
	}
	f.call("GET", "/v1/status?token=secret-misplaced", "")
	f.stop()
	if log := f.log.String(); strings.Contains(log, "secret") || !strings.Contains(log, `"route":"GET /v1/backup","status":403`) {
		t.Errorf("the log is:\n%s", log)
	}
}

func TestOtherSitesPagesAreTurnedAway(t *testing.T) {
	f := start(t, Settings{}, 1)
	if got := f.call("POST", "/v1/events", site("A"), "Sec-Fetch-Site", "cross-site", "Content-Type", "text/plain"); got.status != 403 {
		t.Errorf("a cross-site form: %+v", got)
	}
	if got := f.call("POST", "/v1/events", site("A"), "Sec-Fetch-Site", "same-origin", "Host", "rebound.example"); got.status != 421 {
		t.Errorf("a rebound name: %+v", got)
	}
	if policy := f.call("GET", "/", "").header.Get("Content-Security-Policy"); !strings.Contains(policy, "frame-ancestors 'none'") {
		t.Errorf("the console may be framed: %q", policy)
	}
}

func TestTheClientWaitsWhenItIsToldToSlowDown(t *testing.T) {
	f := start(t, Settings{Rate: 2}, 1)
	for _, code := range strings.Fields("A B C D E F") {
		if intake := f.send(site(code)); intake.Accepted != 1 {
			t.Errorf("got %+v", intake)
		}
	}
}

func TestTLSFollowsARenewedCertificate(t *testing.T) {
	certFile, keyFile := filepath.Join(t.TempDir(), "cert.pem"), filepath.Join(t.TempDir(), "key.pem")
	testkit.Check(t, testkit.WriteCertificate(certFile, keyFile))
	f := start(t, Settings{TLSCert: certFile, TLSKey: keyFile}, 1)
	works := func(c *Client) bool { return c.ExportState(t.Context(), "", io.Discard) == nil }
	before := must.Get(NewClient(f.url, "", certFile))
	if !works(before) || works(f.client) {
		t.Fatal("only the client that trusts the certificate should get through")
	}
	testkit.Check(t, testkit.WriteCertificate(certFile, keyFile))
	if err := os.Chtimes(certFile, time.Time{}, time.Now().Add(time.Minute)); err != nil {
		t.Fatal(err)
	}
	if !works(must.Get(NewClient(f.url, "", certFile))) || works(before) {
		t.Error("the old certificate is still in use")
	}
}

func TestStopPublishesTheBestPlanAndASecondRunMustWait(t *testing.T) {
	f := start(t, Settings{}, 0)
	f.send(string(network()))
	wait := f.search()
	if _, err := f.client.Plan(t.Context(), daemon.Request{}); !refusedWith(err, http.StatusConflict) {
		t.Errorf("a second run: %v", err)
	}
	if err := errors.Join(f.client.StopRun(t.Context()), wait()); err != nil {
		t.Fatal(err)
	}
	if verdict := must.Get(f.client.Audit(t.Context(), daemon.Latest, false)); !verdict.OK {
		t.Errorf("got %+v", verdict)
	}
}

func TestShutdownTellsWhoeverWaitsForAPlan(t *testing.T) {
	f := start(t, Settings{}, 0)
	f.send(string(network()))
	wait := f.search()
	f.stop()
	if err := wait(); !refusedWith(err, http.StatusServiceUnavailable) {
		t.Errorf("got %v", err)
	}
}

func TestAStoreThatCannotBeReadIsAliveButNotReady(t *testing.T) {
	f := start(t, Settings{}, 1)
	if err := f.Store.Close(); err != nil {
		t.Fatal(err)
	}
	if health, ready := f.call("GET", "/healthz", "").status, f.call("GET", "/readyz", "").status; health != 200 || ready != 503 {
		t.Errorf("health %d, readiness %d", health, ready)
	}
	if scrape := f.call("GET", "/metrics", "").body; !strings.Contains(scrape, "\nbackhaul_store_up 0\n") {
		t.Errorf("metrics:\n%s", scrape)
	}
}

func TestADownloadThatFailsHalfwayIsAnErrorForTheClient(t *testing.T) {
	a := &api{Backend: start(t, Settings{}, 1).Backend, guard: guard.New(guard.Rules{}), metrics: metrics.New(metrics.Sources{})}
	failing := route{pattern: "GET /v1/backup", handle: func(w http.ResponseWriter, _ *http.Request) error {
		must.Get(w.Write(make([]byte, 1<<20)))
		return errors.New("the disk failed")
	}}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { a.answer(failing, w, r) }))
	defer server.Close()
	if err := must.Get(NewClient(server.URL, "", "")).Backup(t.Context(), io.Discard); !errors.Is(err, io.ErrUnexpectedEOF) {
		t.Errorf("got %v", err)
	}
}

func TestTheAlertsAndTheManualNameTheMetricsThatThereAre(t *testing.T) {
	f := start(t, Settings{}, 0)
	f.send(string(network()) + "nonsense\n" + eventText("waits", events.Inventory{Site: "new", Commodity: "x", Date: monday}))
	f.send(eventText("type", events.Vehicle{Code: "MEGA", Length: events.NewDecimal(13_600, 0)}))
	must.Get(f.client.Plan(t.Context(), daemon.Request{Time: 100 * time.Millisecond}))
	f.search()
	f.send("more nonsense")
	scrape := f.call("GET", "/metrics", "").body
	for _, line := range []string{"events_rejected_total 2", `input_warnings{kind="rejected-events"} 1`, "events_waiting 1", "kafka_lag_records 7", "plans_total 1", "run_active 1"} {
		if !strings.Contains(scrape, "\nbackhaul_"+line+"\n") {
			t.Errorf("no line %q", line)
		}
	}
	names := regexp.MustCompile(`backhaul_\w+`)
	manual := must.Get(os.ReadFile("../../docs/http.md"))
	for _, name := range names.FindAllString(string(manual)+string(must.Get(os.ReadFile("../../deploy/alerts.yaml"))), -1) {
		// A run this short may have had no time for its bound.
		if !strings.Contains(scrape, "# TYPE "+name+" ") && name != "backhaul_plan_gap_ratio" {
			t.Errorf("there is no metric %s", name)
		}
	}
	for _, name := range names.FindAllString(scrape, -1) {
		if !bytes.Contains(manual, []byte("`"+name)) {
			t.Errorf("the manual lacks %s", name)
		}
	}
	f.stop()
}
