package examples

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/backhaul/backhaul/internal/kafkatest"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

var (
	cluster kafkatest.Cluster
	bin     string
)

func TestMain(m *testing.M) {
	bin = must.Get(os.MkdirTemp("", "backhaul-examples-"))
	defer os.RemoveAll(bin)
	defer cluster.Stop()
	must.Get(testkit.BuildBackhaul(bin))
	m.Run()
}

// terminal is a user's shell in an empty folder, beside a running daemon.
type terminal struct {
	dir         string
	environment []string
}

func startDaemon(t *testing.T, variables ...string) *terminal {
	here, err := filepath.Abs(".")
	testkit.Check(t, err)
	shell := &terminal{t.TempDir(), append(append(os.Environ(), variables...),
		"BACKHAUL_PLANNING_SCHEDULE=", "PATH="+bin+":"+os.Getenv("PATH"), "EXAMPLES="+here, "PYTHONPATH="+filepath.Join(here, "..", ".cache", "python"))}
	log, err := os.Create(filepath.Join(t.TempDir(), "log"))
	testkit.Check(t, err)
	daemon := exec.Command(filepath.Join(bin, "backhaul"), "serve", "--listen", "127.0.0.1:0")
	daemon.Dir, daemon.Env, daemon.Stderr = shell.dir, shell.environment, log
	testkit.Check(t, daemon.Start())
	t.Cleanup(func() {
		if err := errors.Join(daemon.Process.Signal(os.Interrupt), daemon.Wait(), log.Close()); err != nil {
			t.Errorf("the daemon ended with %v, and logged:\n%s", err, must.Get(os.ReadFile(log.Name())))
		}
	})
	testkit.Eventually(t, func() error {
		said, _ := os.ReadFile(log.Name())
		url := regexp.MustCompile(`url=(\S+) `).FindSubmatch(said)
		if url == nil {
			return fmt.Errorf("the daemon is not serving: %s", said)
		}
		shell.environment = append(shell.environment, "BACKHAUL_SERVER="+string(url[1]))
		return nil
	})
	return shell
}

func (s *terminal) try(script string) (string, error) {
	var stderr strings.Builder
	command := exec.Command("sh", "-ec", script)
	command.Dir, command.Env, command.Stderr = s.dir, s.environment, &stderr
	out, err := command.Output()
	if err != nil {
		err = fmt.Errorf("%s\n%w: %s%s", script, err, out, &stderr)
	}
	return string(out), err
}

func (s *terminal) run(t *testing.T, script string) string {
	t.Helper()
	out, err := s.try(script)
	testkit.Check(t, err)
	return out
}

func TestEachClientPublishesAForecastAndReadsThePlan(t *testing.T) {
	broker := cluster.Address(t)
	shell := startDaemon(t, "BACKHAUL_KAFKA_BROKERS="+broker, "KAFKA_BROKERS="+broker)
	shell.run(t, "backhaul template all --start 2027-01-04 --out network.xlsx; backhaul send network.xlsx")
	for _, client := range []struct{ name, needs, publish, read string }{
		{"curl", "curl --version; jq --version", `"$EXAMPLES/curl/publish-forecast.sh"`, `"$EXAMPLES/curl/read-plan.sh"`},
		{"kcat", "kcat -V; jq --version", `"$EXAMPLES/kcat/publish-forecast.sh"`, `"$EXAMPLES/kcat/read-plan.sh"`},
		{"python", "python3 -c 'import confluent_kafka'", `python3 "$EXAMPLES/python/publish_forecast.py"`, `python3 "$EXAMPLES/python/read_plan.py"`},
	} {
		t.Run(client.name, func(t *testing.T) {
			if _, err := shell.try(client.needs); err != nil {
				testkit.Lacks(t, fmt.Sprint("`make ci-setup` installs this client: ", err))
			}
			shell.run(t, client.publish+" 2027-01-11")
			var plan struct{ Routes int }
			id := strings.TrimSpace(shell.run(t, "backhaul plan --date 2027-01-04 --time 2s"))
			testkit.Check(t, json.Unmarshal([]byte(shell.run(t, "backhaul export "+id+" --format json")), &plan))

			// Planning has caught up with the broker, so the forecast is in the journal.
			journal := shell.run(t, "backhaul export journal")
			if !strings.Contains(journal, `"kind":"event","source":"erp/`+client.name) {
				t.Errorf("the forecast was not taken in:\n%s", journal)
			}
			trucks := shell.run(t, "backhaul export "+id+" --format csv | tail -n +2 | cut -d, -f1-3 | tr , ' ' | LC_ALL=C sort -u")
			testkit.Eventually(t, func() error {
				read, err := shell.try(client.read + " | cut -d' ' -f1-3")
				if read != trucks || plan.Routes == 0 || strings.Count(read, "\n") != plan.Routes {
					return errors.Join(err, fmt.Errorf("read\n%swant these %d\n%s", read, plan.Routes, trucks))
				}
				return nil
			})
		})
	}
}

// TestQuickstart runs the page's commands from where the daemon is up, with less time for the search.
func TestQuickstart(t *testing.T) {
	page, err := os.ReadFile("../docs/quickstart.md")
	testkit.Check(t, err)
	_, steps, _ := strings.Cut(string(page), "backhaul serve\n")
	shell, printed := startDaemon(t), ""
	for _, block := range regexp.MustCompile("(?s)```sh\n(.*?)```").FindAllStringSubmatch(steps, -1) {
		printed += shell.run(t, strings.ReplaceAll(block[1], "--time 10s", "--time 1s"))
	}
	for _, want := range []string{"0 waiting, 0 rejected", "route,departure,depot", "EUR, as stated"} {
		if !strings.Contains(printed, want) {
			t.Errorf("%q is missing from\n%s", want, printed)
		}
	}
}
