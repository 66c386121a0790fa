package endtoend

import (
	"net/http"
	"os"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/backhaul/backhaul/internal/must"
)

func TestPlanSurvivesAKilledWorkerAndReplays(t *testing.T) {
	const inTime = "a worker answered in time"
	site := install(t)
	zone, today := middayZone()
	site.set("PLANNING_ZONE", zone, "KAFKA_REMOTE_WORKERS", "2")
	sendInstance(t, site.producer, chosenInstance(200), today, time.Now())
	site.set("LOG_LEVEL", "debug")
	// With -window, the run is a scheduled one and goes to its end.
	due := time.Now().Add(20 * time.Second).Truncate(time.Second).In(must.Get(time.LoadLocation(zone)))
	if *window > 0 {
		site.set("PLANNING_SCHEDULE", due.Format("5 4 15 * * *"), "PLANNING_WINDOW", window.String())
	}
	log, stop := site.serve()
	doomedLog, endDoomed := site.start("worker", "--threads", "1")
	survivorLog, endSurvivor := site.start("worker", "--threads", "1")
	site.awaitText(log, "threads=2")

	if *window == 0 {
		site.start("plan", "--time", "15m", "--server", site.url)
	}
	site.awaitText(doomedLog, "answered a task")
	site.awaitText(survivorLog, "answered a task")
	site.awaitText(log, inTime)
	endDoomed(os.Kill)
	before := len(survivorLog())
	site.awaitText(func() string { return survivorLog()[before:] }, "answered a task")
	if *window == 0 {
		response, err := http.Post(site.url+"/v1/run/stop", "application/json", nil)
		check(t, err)
		check(t, response.Body.Close())
	}

	plan := awaitPlans(t, site.topics.PlansTopic, 1).plans[0]
	if *window > 0 {
		t.Logf("cost %d, on Kafka %v into a window of %v; %d answers came in time",
			plan.Cost, plan.at.Sub(due), *window, strings.Count(log(), inTime))
	}
	if state := endSurvivor(syscall.SIGTERM); !state.Success() {
		t.Fatalf("the worker ended with %v", state)
	}
	site.run(0, "", "audit", plan.ID, "--resolve", "--server", site.url)
	stop()
}
