package httpapi

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"
	"syscall"
	"time"

	"github.com/backhaul/backhaul/adapters/internal/authority"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

const (
	retries    = 12
	retryPause = 250 * time.Millisecond
)

// Client calls a daemon.
type Client struct {
	server, token string
	http          *http.Client
}

// NewClient returns a client of the daemon at a URL. The token may be empty; so may caFile, which
// names a PEM file to trust in place of the system's authorities.
func NewClient(server, token, caFile string) (*Client, error) {
	if !strings.Contains(server, "://") {
		server = "http://" + server
	}
	address, err := url.Parse(server)
	if err != nil || address.Host == "" || address.User != nil || address.Scheme != "http" && address.Scheme != "https" {
		return nil, errors.New("the server must be a URL such as http://127.0.0.1:8080")
	}
	transport := &http.Transport{Proxy: http.ProxyFromEnvironment, TLSHandshakeTimeout: headerTimeout, DisableKeepAlives: true, ExpectContinueTimeout: time.Second}
	if transport.TLSClientConfig, err = authority.Trust(caFile); err != nil {
		return nil, err
	}
	// A redirect would turn a POST into a GET, which would then seem to have worked.
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	return &Client{strings.TrimRight(server, "/"), strings.TrimSpace(token), &http.Client{Transport: transport, CheckRedirect: stay}}, nil
}

// Plan asks for a plan and waits for it.
func (c *Client) Plan(ctx context.Context, request daemon.Request) (daemon.Summary, error) {
	path := withQuery("/v1/plans", "date", request.Date.String(), "time", request.Time.String())
	return call[daemon.Summary](ctx, c, http.MethodPost, path)
}

// StopRun makes the running search publish its best plan.
func (c *Client) StopRun(ctx context.Context) error {
	return c.do(ctx, http.MethodPost, "/v1/run/stop", nil, io.Discard)
}

// Export writes a plan in one of ExportFormats.
func (c *Client) Export(ctx context.Context, id, format string, w io.Writer) error {
	return c.do(ctx, http.MethodGet, withQuery(planPath(id), "format", format), nil, w)
}

// ExportJournal writes the whole journal as JSON Lines.
func (c *Client) ExportJournal(ctx context.Context, w io.Writer) error {
	return c.do(ctx, http.MethodGet, "/v1/journal/export", nil, w)
}

// ExportState writes, as JSON, what was known at a position or time. Empty means now.
func (c *Client) ExportState(ctx context.Context, at string, w io.Writer) error {
	return c.do(ctx, http.MethodGet, withQuery("/v1/state", "at", at), nil, w)
}

// Backup writes a consistent copy of the store's file.
func (c *Client) Backup(ctx context.Context, w io.Writer) error {
	return c.do(ctx, http.MethodGet, "/v1/backup", nil, w)
}

// Audit has the daemon audit a plan, and with resolve repeat its search.
func (c *Client) Audit(ctx context.Context, id string, resolve bool) (*daemon.Verdict, error) {
	method := http.MethodGet
	if resolve {
		method = http.MethodPost
	}
	return call[*daemon.Verdict](ctx, c, method, planPath(id)+"/audit")
}

// Diff compares two plans.
func (c *Client) Diff(ctx context.Context, a, b string) (daemon.Diff, error) {
	return call[daemon.Diff](ctx, c, http.MethodGet, planPath(a)+"/diff/"+url.PathEscape(b))
}

// ExplainRoute tells why a plan has a route.
func (c *Client) ExplainRoute(ctx context.Context, plan, route string) (RouteExplanation, error) {
	return call[RouteExplanation](ctx, c, http.MethodGet, planPath(plan)+"/routes/"+url.PathEscape(route))
}

// ExplainShortages tells why a plan's shortages remain. An empty site or commodity means all.
func (c *Client) ExplainShortages(ctx context.Context, plan, site, commodity string) (ShortageExplanation, error) {
	return call[ShortageExplanation](ctx, c, http.MethodGet, withQuery(planPath(plan)+"/shortages", "site", site, "commodity", commodity))
}

// Risks tells what a plan learnt of the forecasts, and how likely each customer is to run short.
func (c *Client) Risks(ctx context.Context, plan string) (daemon.Risks, error) {
	return call[daemon.Risks](ctx, c, http.MethodGet, planPath(plan)+"/risks")
}

// LookBack sets what was planned for a period against what happened. Zero dates mean the last seven days.
func (c *Client) LookBack(ctx context.Context, from, to events.Date) (daemon.LookBack, error) {
	return call[daemon.LookBack](ctx, c, http.MethodGet, withQuery("/v1/look-back", "from", from.String(), "to", to.String()))
}

// withQuery takes names and values in turn, and leaves out empty values.
func withQuery(path string, pairs ...string) string {
	query := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		if pairs[i+1] != "" {
			query.Set(pairs[i], pairs[i+1])
		}
	}
	return strings.TrimSuffix(path+"?"+query.Encode(), "?")
}

func call[T any](ctx context.Context, c *Client, method, path string) (T, error) {
	return callWith[T](ctx, c, method, path, nil)
}

func callWith[T any](ctx context.Context, c *Client, method, path string, content []byte) (result T, err error) {
	var body bytes.Buffer
	if err := c.do(ctx, method, path, content, &body); err != nil {
		return result, err
	}
	return result, c.decode(body.Bytes(), &result)
}

func (c *Client) decode(body []byte, result any) error {
	if err := json.Unmarshal(body, result); err != nil {
		return fmt.Errorf("the answer from %s is not Backhaul's: %w", c.server, err)
	}
	return nil
}

// refusedError is an answer other than success.
type refusedError struct {
	status int
	body   []byte
}

func (e *refusedError) StatusCode() int { return e.status }

func (e *refusedError) Error() string {
	if e.status == http.StatusUnauthorized {
		return "the server needs a valid token: set BACKHAUL_TOKEN"
	}
	var answer errorBody
	_ = json.Unmarshal(e.body, &answer) // A proxy's page has no such field.
	return cmp.Or(answer.Error, fmt.Sprintf("the server answered %d %s: %.200q", e.status, http.StatusText(e.status), bytes.TrimSpace(e.body)))
}

func refusedWith(err error, status int) bool {
	refusal, refused := errors.AsType[*refusedError](err)
	return refused && refusal.status == status
}

// do tries again for a few seconds while the daemon is starting or asks it to slow down.
func (c *Client) do(ctx context.Context, method, path string, body []byte, w io.Writer) error {
	for try := 0; ; try++ {
		err := c.doOnce(ctx, method, path, body, w)
		absent := errors.Is(err, syscall.ECONNREFUSED)
		switch {
		case try < retries && (absent || refusedWith(err, http.StatusTooManyRequests)):
			time.Sleep(retryPause)
		case absent:
			return fmt.Errorf("no daemon answers at %s: start one with 'backhaul serve', or name it with --server", c.server)
		default:
			return err
		}
	}
}

func (c *Client) doOnce(ctx context.Context, method, path string, body []byte, w io.Writer) error {
	request, err := http.NewRequestWithContext(ctx, method, c.server+path, bytes.NewReader(body))
	if err != nil {
		return err
	}
	if c.token != "" {
		request.Header.Set("Authorization", "Bearer "+c.token)
	}
	if len(body) > 0 {
		// A refusal then comes as an answer, not as a broken pipe halfway through the upload.
		request.Header.Set("Expect", "100-continue")
	}
	response, err := c.http.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode >= http.StatusMultipleChoices {
		answer, err := io.ReadAll(io.LimitReader(response.Body, 1<<20))
		return cmp.Or[error](err, &refusedError{response.StatusCode, answer})
	}
	_, err = io.Copy(w, response.Body)
	return err
}
