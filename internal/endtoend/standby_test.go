//go:build unix

package endtoend

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
)

type replicaStatus struct {
	daemon.Status
	Role     string
	Standbys int
}

var briefClient = &http.Client{Timeout: 2 * time.Second, Transport: &http.Transport{DisableKeepAlives: true}}

// statusOf has an empty role if the daemon does not answer.
func statusOf(url string) (status replicaStatus) {
	response, err := briefClient.Get(url + "/v1/status")
	if err == nil {
		defer response.Body.Close()
		_ = json.NewDecoder(response.Body).Decode(&status)
	}
	return status
}

func awaitStatus(t testing.TB, url, what string, holds func(replicaStatus) bool) {
	t.Helper()
	eventually(t, func() error {
		if status := statusOf(url); !holds(status) {
			return fmt.Errorf("waited for %s, and the status is %+v", what, status)
		}
		return nil
	})
}

// postEvent returns the status of the answer, or zero.
func postEvent(client *http.Client, url string, event events.Event) int {
	response, err := client.Post(url+"/v1/events", "application/cloudevents+json", strings.NewReader(string(must.Get(json.Marshal(event)))))
	if err != nil {
		return 0
	}
	defer response.Body.Close()
	_, _ = io.Copy(io.Discard, response.Body)
	return response.StatusCode
}

func crate(id string) events.Event {
	return events.New("console", id, time.Now(), events.Commodity{Code: id, Length: 100})
}

func TestAStandbyTakesOverARunFromAFrozenLeader(t *testing.T) {
	t.Parallel()
	first := install(t)
	second := installOn(t, first.topics)
	zone, today := middayZone()
	sendInstance(t, first.producer, smallNetwork(), today, time.Now())
	for _, site := range []*installation{first, second} {
		site.set("PLANNING_ZONE", zone, "PLANNING_SCHEDULE", "* * * * * *", "PLANNING_WINDOW", "1h")
	}
	_, stopFirst := first.serve()
	awaitStatus(t, first.url, "a run", func(s replicaStatus) bool { return s.Running != nil && s.Running.Cost > 0 })
	_, stopSecond := second.serve()
	awaitStatus(t, first.url, "a standby", func(s replicaStatus) bool { return s.Role == "leader" && s.Standbys == 1 })
	if refused, taken := postEvent(http.DefaultClient, second.url, crate("a")), postEvent(http.DefaultClient, first.url, crate("b")); refused != 503 || taken != 200 {
		t.Fatalf("the standby answered an event with %d, and the leader with %d", refused, taken)
	}

	check(t, first.process.Signal(syscall.SIGSTOP))
	frozen := time.Now()
	awaitStatus(t, second.url, "the resumed run", func(s replicaStatus) bool { return s.Role == "leader" && s.Running != nil && s.Running.Cost > 0 })
	t.Logf("the run went on %.1f s after the leader froze", time.Since(frozen).Seconds())
	second.run(0, "", "plan", "--stop", "--server", second.url)
	published := awaitPlans(t, first.topics.PlansTopic, 1).plans[0]

	check(t, first.process.Signal(syscall.SIGCONT))
	awaitStatus(t, first.url, "the old leader to follow", func(s replicaStatus) bool { return s.Role == "standby" && s.Plans == 1 && s.Running == nil })
	for _, site := range []*installation{first, second} {
		var plan daemon.Plan
		check(t, json.Unmarshal([]byte(must.Get(site.get("/v1/plans/latest"))), &plan))
		if plan.ID != published.ID || !plan.Scheduled || plan.Run.Attempt != 2 {
			t.Errorf("attempt %d made plan %s, and %s was published", plan.Run.Attempt, plan.ID, published.ID)
		}
		site.run(0, "", "audit", "latest", "--server", site.url)
		site.awaitText(func() string { return must.Get(site.get("/v1/journal?type=commodity")) }, `"id":"b"`)
	}

	stopSecond()
	awaitStatus(t, first.url, "the handover", func(s replicaStatus) bool { return s.Role == "leader" && s.Plans == 1 && s.Running == nil })
	stopFirst()
}

func TestASingleDaemonWorksWithoutBrokersAndWarnsOfAnotherInstallation(t *testing.T) {
	t.Parallel()
	path, site := cluster.Path(t, 0), install(t)
	other := installOn(t, site.topics)
	zone, today := middayZone()
	site.set("PLANNING_ZONE", zone, "PLANNING_WORK", "20000", "PLANNING_CATCH_UP", "1s", "KAFKA_BROKERS", strings.Join(path.Brokers, ","))
	other.set("PLANNING_ZONE", zone, "PLANNING_WORK", "20000", "KAFKA_JOURNAL_TOPIC", site.topics.JournalTopic+"-other", "KAFKA_GROUP", site.topics.Group+"-other")
	sent := sendInstance(t, site.producer, smallNetwork(), today, time.Now())
	_, stop := site.serve()
	awaitStatus(t, site.url, "the events", func(s replicaStatus) bool { return s.Accepted == uint64(len(sent)) })
	path.Cut()
	stop()

	log, stop := site.serve()
	if status := postEvent(http.DefaultClient, site.url, crate("during the outage")); status != 200 {
		t.Fatalf("an event was answered with %d", status)
	}
	site.plan()
	site.run(0, "", "export", "latest", "--server", site.url)
	path.Mend()
	if published := awaitPlans(t, site.topics.PlansTopic, 1).plans[0]; published.ID != statusOf(site.url).Latest.ID {
		t.Fatalf("published %s", published.ID)
	}

	otherLog, stopOther := other.serve()
	other.awaitText(otherLog, "another installation publishes")
	other.plan()
	site.awaitText(log, "another installation publishes")
	site.awaitText(func() string { return must.Get(site.get("/metrics")) }, "\nbackhaul_kafka_foreign_plans_total 1\n")
	stopOther()
	stop()
}
