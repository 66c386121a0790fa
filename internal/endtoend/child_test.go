package endtoend

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/exec"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/httpapi"
	"github.com/backhaul/backhaul/adapters/kafka"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/localkafka"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/store"
)

// The child is a daemon wired as `serve` wires it, but on a clock that its parent sets, so that many
// scheduled days pass in seconds. It reads the time from standard input and prints each stage it reaches.
const childVariable = "BACKHAUL_TEST_CHILD"

var firstDay = events.DateOf(time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC))

type childSpec struct {
	Dir   string
	Kafka kafka.Settings
	// Now is where the clock starts.
	Now time.Time
	// With Listen, the child serves HTTP and can be a standby. Its runs then last for Window, and it logs to the file Log.
	Listen, Log string
	Window      time.Duration
}

// dawn is just before a day's run is due.
func dawn(day events.Date) time.Time { return day.Time().Add(2*time.Hour - time.Second) }

func runChild(encoded string) {
	var spec childSpec
	must.Get(0, json.Unmarshal([]byte(encoded), &spec))
	ctx, stop := context.WithCancel(context.Background())
	var now atomic.Int64
	now.Store(spec.Now.Unix())
	go func() {
		defer stop()
		for seconds := int64(0); ; now.Store(seconds) {
			if _, err := fmt.Scan(&seconds); err != nil {
				return
			}
		}
	}()

	journal := must.Get(store.Open(spec.Dir, store.Options{}))
	clock := func() time.Time { return time.Unix(now.Load(), 0) }
	if spec.Listen != "" {
		serveAsReplica(ctx, spec, journal, clock)
	} else {
		reportStages(ctx, spec, journal, clock)
	}
	must.Get(0, journal.Close())
}

func serveAsReplica(ctx context.Context, spec childSpec, journal *store.Store, clock func() time.Time) {
	log := slog.New(slog.NewTextHandler(must.Get(os.OpenFile(spec.Log, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600)), nil))
	log.Info("starting")
	server := must.Get(httpapi.Listen(ctx, httpapi.Settings{Listen: spec.Listen, MaxBody: 1 << 20}))
	link := must.Get(kafka.Open(spec.Kafka, journal, log))
	defer link.Close()
	settings := daemon.DefaultSettings()
	settings.Window, settings.LateWindow, settings.Threads = spec.Window, spec.Window, 1
	d := must.Get(daemon.Open(journal, daemon.Options{Settings: settings, Logger: log, Now: clock, CatchUp: link.CatchUp, Publish: link.Publish}))
	var serving sync.WaitGroup
	serving.Go(func() {
		link.AwaitRole(ctx)
		must.Get(0, server.Serve(ctx, httpapi.Backend{Daemon: d, Store: journal, Logger: log, Replica: link}))
	})
	must.Get(0, errors.Join(link.Serve(ctx, d), d.Close()))
	serving.Wait()
}

func reportStages(ctx context.Context, spec childSpec, journal *store.Store, clock func() time.Time) {
	log := slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: slog.LevelError}))
	link := must.Get(kafka.Connect(ctx, spec.Kafka, journal, log))
	settings := daemon.DefaultSettings()
	settings.Work, settings.Threads = 20_000, 1
	d := must.Get(daemon.Open(journal, daemon.Options{
		Settings: settings, Logger: log, Now: clock,
		CatchUp: func(ctx context.Context) error {
			defer fmt.Println("solving")
			return link.CatchUp(ctx)
		},
		Publish: func(ctx context.Context, messages []store.Message) error {
			if slices.ContainsFunc(messages, func(m store.Message) bool { return m.Key != "rejected" }) {
				fmt.Println("publishing")
				defer fmt.Println("published")
			}
			return link.Publish(ctx, messages)
		},
	}))
	fmt.Println("open")
	var running sync.WaitGroup
	running.Go(func() { d.Run(ctx) })
	must.Get(0, link.Run(ctx, func(ctx context.Context, batch daemon.Batch) ([]daemon.Receipt, error) {
		if len(batch.Inputs) > 0 {
			fmt.Println("consumed")
			defer fmt.Println("committed")
		}
		return d.Ingest(ctx, batch)
	}))
	running.Wait()
	must.Get(0, d.Close())
	link.Close()
}

type child struct {
	command *exec.Cmd
	clock   io.WriteCloser
	stages  chan string
}

func startChild(t testing.TB, spec childSpec) *child {
	command := exec.Command(must.Get(os.Executable()))
	command.Env = append(os.Environ(), childVariable+"="+string(must.Get(json.Marshal(spec))))
	command.Stderr = os.Stderr
	localkafka.EndWithParent(command)
	c := &child{command, must.Get(command.StdinPipe()), make(chan string, 64)}
	lines := bufio.NewScanner(must.Get(command.StdoutPipe()))
	check(t, command.Start())
	t.Cleanup(func() { _ = command.Process.Kill() })
	go func() {
		defer close(c.stages)
		for lines.Scan() {
			select {
			case c.stages <- lines.Text():
			default:
			}
		}
	}()
	return c
}

func (c *child) setClock(now time.Time) { fmt.Fprintln(c.clock, now.Unix()) }

// await reports whether the child reached a stage in time.
func (c *child) await(t testing.TB, stage string, limit time.Duration) bool {
	for timeout := time.After(limit); ; {
		select {
		case reached, alive := <-c.stages:
			if !alive {
				t.Fatalf("the daemon ended by itself: %v", c.command.Wait())
			} else if reached == stage {
				return true
			}
		case <-timeout:
			return false
		}
	}
}

func (c *child) kill(t testing.TB) {
	check(t, c.command.Process.Kill())
	if err := c.command.Wait(); c.command.ProcessState.Exited() {
		t.Fatalf("the daemon ended by itself: %v", err)
	}
}

func (c *child) stop(t testing.TB) {
	check(t, c.clock.Close())
	check(t, c.command.Wait())
}
