package httpapi

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

var monday = events.DateOf(time.Date(2027, 1, 4, 0, 0, 0, 0, time.UTC))

// fixture is a real daemon behind a real server on loopback. Its clock starts on monday.
type fixture struct {
	t testing.TB
	Backend
	url     string
	client  *Client
	log     lockedText
	stop    func()
	replica fakeReplica
}

type lockedText struct {
	sync.Mutex
	strings.Builder
}

func (l *lockedText) Write(line []byte) (int, error) {
	l.Lock()
	defer l.Unlock()
	return l.Builder.Write(line)
}

// start serves a daemon whose searches end after so much work, or with none, only when told to.
func start(t testing.TB, settings Settings, work int64, adjust ...func(*daemon.Options)) *fixture {
	f := &fixture{t: t}
	f.Logger = slog.New(slog.NewJSONHandler(&f.log, &slog.HandlerOptions{Level: slog.LevelDebug}))
	f.Store = must.Get(store.Open(t.TempDir(), store.Options{}))
	f.KafkaLag, f.KafkaUp = func() int64 { return 7 }, func() bool { return true }
	f.KafkaHeldBack = func() int64 { return 0 }
	f.KafkaRefused, f.KafkaForeignPlans, f.Replica = func() uint64 { return 0 }, func() uint64 { return 0 }, &f.replica
	shift := time.Until(monday.Time().Add(8 * time.Hour))
	options := daemon.Options{Settings: daemon.DefaultSettings(), Logger: f.Logger, Now: func() time.Time { return time.Now().Add(shift) }}
	options.Settings.Work, options.Settings.Threads = work, 1
	for _, change := range adjust {
		change(&options)
	}
	f.Daemon = must.Get(daemon.Open(f.Store, options))

	settings.Listen, settings.MaxBody = "127.0.0.1:0", cmp.Or(settings.MaxBody, 8<<20)
	server := must.Get(Listen(t.Context(), settings))
	ctx, cancel := context.WithCancel(context.Background())
	served := make(chan error)
	go func() { served <- server.Serve(ctx, f.Backend) }()
	f.stop = sync.OnceFunc(func() {
		cancel()
		if err := cmp.Or(f.Daemon.Close(), <-served, f.Store.Close()); err != nil {
			t.Error(err)
		}
	})
	t.Cleanup(f.stop)
	f.url = server.URL()
	f.client = must.Get(NewClient(f.url, strings.Join(settings.WriteTokens, ""), ""))
	return f
}

// network is a small generated instance as JSON Lines.
func network() []byte {
	in := must.Get(files.Generate(files.Network{Customers: 30, Depots: 2, Commodities: 4, Days: 14, Seed: 1}))
	for m := range in.Commodities {
		in.Customers[0].Stocks[m].Initial = 0
	}
	return eventLines(in)
}

func eventLines(in *planner.Instance) []byte {
	var lines bytes.Buffer
	for _, event := range must.Get(daemon.InstanceEvents(in, monday, monday.Time())) {
		lines.Write(append(must.Get(json.Marshal(event)), '\n'))
	}
	return lines.Bytes()
}

func eventText(id string, data events.Payload) string {
	return string(must.Get(json.Marshal(events.New("test", id, monday.Time().Add(time.Hour), data))))
}

func (f *fixture) send(text string) Intake {
	return must.Get(f.client.Send(f.t.Context(), Upload{Name: "events.jsonl", Content: []byte(text)}))
}

func (f *fixture) plan() daemon.Summary {
	return must.Get(f.client.Plan(f.t.Context(), daemon.Request{Time: time.Hour}))
}

type reply struct {
	status int
	header http.Header
	body   string
}

// call takes headers as names and values in turn.
func (f *fixture) call(method, path, body string, headers ...string) reply {
	request := must.Get(http.NewRequestWithContext(f.t.Context(), method, f.url+path, strings.NewReader(body)))
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host, request.Close = request.Header.Get("Host"), true
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		f.t.Fatal(err)
	}
	defer response.Body.Close()
	return reply{response.StatusCode, response.Header, string(must.Get(io.ReadAll(response.Body)))}
}

// search starts a run, and returns once it has a plan in hand. The result waits for its end.
func (f *fixture) search() func() error {
	ended := make(chan error, 1)
	go func() {
		_, err := f.client.Plan(f.t.Context(), daemon.Request{Time: time.Hour})
		ended <- err
	}()
	for {
		if run := must.Get(f.Daemon.Status()).Running; run != nil && run.Cost > 0 {
			return func() error { return <-ended }
		}
		select {
		case err := <-ended:
			f.t.Fatalf("the run ended early: %v", err)
		case <-time.After(10 * time.Millisecond):
		}
	}
}
