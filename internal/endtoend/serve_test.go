package endtoend

import (
	"flag"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/adapters/kafka"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/kafkatest"
	"github.com/backhaul/backhaul/internal/localkafka"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/planner"
)

var (
	instancePath = flag.String("instance", "", "instance for the two-day and worker tests, in place of a small generated one")
	solutionPath = flag.String("solution", "", "where TestTwoDays writes the first plan as it read it from Kafka")
	window       = flag.Duration("window", 0, "search for this long in the two-day and worker tests")
)

var backhaulBinary = sync.OnceValue(func() string { return must.Get(testkit.BuildBackhaul(scratch)) })

// installation runs the real binary, with its settings in the environment.
type installation struct {
	t        testing.TB
	topics   kafka.Settings
	dir, url string
	env      []string
	producer *kgo.Client
	// process is the last that was started.
	process *os.Process
}

// installAlone has no broker and no schedule.
func installAlone(t testing.TB) *installation {
	backhaulBinary()
	listen := fmt.Sprintf("127.0.0.1:%d", must.Get(localkafka.FreePort()))
	site := &installation{t: t, dir: t.TempDir(), url: "http://" + listen}
	site.set("STORE_DIR", site.dir, "HTTP_LISTEN", listen, "PLANNING_SCHEDULE", "", "PLANNING_THREADS", "1")
	return site
}

func install(t testing.TB) *installation {
	return installOn(t, newTopics(t))
}

// installOn gives a daemon its own folder and port.
func installOn(t testing.TB, topics kafka.Settings) *installation {
	site := installAlone(t)
	site.topics, site.producer = topics, cluster.Client(t, kgo.DefaultProduceTopic(topics.Topics[0]))
	site.set("KAFKA_BROKERS", cluster.Address(t), "KAFKA_GROUP", topics.Group, "KAFKA_TOPICS", topics.Topics[0],
		"KAFKA_PLANS_TOPIC", topics.PlansTopic, "KAFKA_JOURNAL_TOPIC", topics.JournalTopic,
		"KAFKA_TASKS_TOPIC", topics.TasksTopic, "KAFKA_ANSWERS_TOPIC", topics.AnswersTopic)
	return site
}

// set takes names and values in turn.
func (s *installation) set(settings ...string) {
	for i := 0; i < len(settings); i += 2 {
		s.env = append(s.env, "BACKHAUL_"+settings[i]+"="+settings[i+1])
	}
}

func (s *installation) command(args ...string) *exec.Cmd {
	command := exec.Command(backhaulBinary(), args...)
	command.Env = append(os.Environ(), s.env...)
	localkafka.EndWithParent(command)
	return command
}

// run expects an exit code and a mention in the output.
func (s *installation) run(code int, mention string, args ...string) string {
	s.t.Helper()
	command := s.command(args...)
	output, _ := command.CombinedOutput()
	if command.ProcessState.ExitCode() != code || !strings.Contains(string(output), mention) {
		s.t.Fatalf("backhaul %v: %v, want exit %d and %q in:\n%s", args, command.ProcessState, code, mention, output)
	}
	return string(output)
}

// start runs a command until the returned function sends it a signal, and returns what it logs.
func (s *installation) start(args ...string) (log func() string, end func(os.Signal) *os.ProcessState) {
	command, file := s.command(args...), must.Get(os.CreateTemp(s.t.TempDir(), "log"))
	defer file.Close()
	command.Stderr = file
	check(s.t, command.Start())
	s.process = command.Process
	log = func() string { return string(must.Get(os.ReadFile(file.Name()))) }
	end = func(signal os.Signal) *os.ProcessState {
		_ = command.Process.Signal(signal)
		_ = command.Wait()
		return command.ProcessState
	}
	s.t.Cleanup(func() {
		if end(os.Kill); s.t.Failed() {
			s.t.Logf("backhaul %v:\n%s", args, log())
		}
	})
	return log, end
}

func (s *installation) get(path string) (string, error) {
	response, err := http.Get(s.url + path)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusOK {
		return "", fmt.Errorf("%s: %s", path, response.Status)
	}
	return string(body), err
}

func (s *installation) awaitText(read func() string, mention string) {
	s.t.Helper()
	eventually(s.t, func() error {
		if text := read(); !strings.Contains(text, mention) {
			return fmt.Errorf("no %q in:\n%s", mention, text)
		}
		return nil
	})
}

// serve returns once the daemon is ready. Stopping it must be clean.
func (s *installation) serve() (log func() string, stop func()) {
	log, end := s.start("serve")
	eventually(s.t, func() error { _, err := s.get("/readyz"); return err })
	return log, func() {
		if state := end(syscall.SIGTERM); !state.Success() || strings.Contains(log(), "level=ERROR") {
			s.t.Fatalf("serve ended with %v, or logged an error", state)
		}
	}
}

// middayZone names a zone where the date will not change during a test.
func middayZone() (name string, today events.Date) {
	name = fmt.Sprintf("Etc/GMT%+d", time.Now().UTC().Hour()-12)
	return name, events.DateOf(time.Now().In(must.Get(time.LoadLocation(name))))
}

func chosenInstance(customers int) *planner.Instance {
	if *instancePath != "" {
		return must.Get(files.ReadInstance(*instancePath))
	}
	return network(customers)
}

func TestTwoDaysThroughKafka(t *testing.T) {
	in, site := chosenInstance(60), install(t)
	// Customers with no stock need trucks on the first day, some of which are on the road overnight.
	for c := 0; *instancePath == "" && c < len(in.Customers); c++ {
		for m := range in.Commodities {
			in.Customers[c].Stocks[m].Initial = 0
		}
	}
	zone, today := middayZone()
	site.set("PLANNING_ZONE", zone, "PLANNING_SCHEDULE", "* * * * * *", "PLANNING_WORK", "100000")
	if *window > 0 {
		site.set("PLANNING_WORK", "0", "PLANNING_THREADS", "0", "PLANNING_WINDOW", window.String())
	}
	kafkatest.Produce(t, site.producer, &kgo.Record{Value: []byte(`{"specversion":"1.0","id":"bad"}`)})
	sent := sendInstance(t, site.producer, in, today, time.Now())
	_, stop := site.serve()

	heard := awaitPlans(t, site.topics.PlansTopic, 1)
	first := heard.plans[0]
	solution := first.solution(in, sent)
	verdict := planner.Evaluate(in, solution)
	if !first.Scheduled || first.Date != today || first.Routes == 0 || len(verdict.Violations) > 0 || verdict.Cost.Total() != first.Cost {
		t.Fatalf("published %+v, which is judged as %+v", first.Plan, verdict)
	}
	if len(heard.rejected) != 1 || !strings.Contains(heard.rejected[0].Origin, site.topics.Topics[0]) {
		t.Fatalf("rejections: %+v", heard.rejected)
	}
	if *solutionPath != "" {
		check(t, files.Save(*solutionPath, func(w io.Writer) error { return files.WriteSolution(w, in, solution) }))
	}
	stop()

	revisions := newForecaster(1, sent)
	for range len(revisions.originals)/10 + 1 {
		event := revisions.revision(today)
		event.Time = time.Now()
		site.producer.Produce(t.Context(), structured(event), nil)
	}
	check(t, site.producer.Flush(t.Context()))
	site.set("PLANNING_LEAD_DAYS", "1") // The same firing now stands for the next day.
	if *window > 0 {
		site.set("PLANNING_LATE_WINDOW", window.String())
	}
	_, stop = site.serve()
	second := awaitPlans(t, site.topics.PlansTopic, 2).plans[1]
	onTheRoad := 0
	for _, route := range first.routes {
		if route.Date == today && route.Stops[len(route.Stops)-1].Date > today {
			onTheRoad++
		}
	}
	if second.Date != today+1 || second.Predecessor != first.ID || second.Unchanged == 0 || second.InTransit != onTheRoad || onTheRoad == 0 {
		t.Fatalf("%d trucks are on the road, and the second plan is %+v", onTheRoad, second.Plan)
	}
	site.run(0, "", "audit", second.ID, "--server", site.url)
	stop()
	t.Logf("%d events; day 1: cost %d, %d routes; day 2: cost %d, %d routes, %d unchanged, %d on the road; store: %d bytes",
		len(sent), first.Cost, first.Routes, second.Cost, second.Routes, second.Unchanged, second.InTransit,
		must.Get(os.Stat(filepath.Join(site.dir, "backhaul.db"))).Size())
}
