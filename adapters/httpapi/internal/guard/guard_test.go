package guard_test

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/backhaul/backhaul/adapters/httpapi/internal/guard"
)

func status(g *guard.Guard, r *http.Request, need guard.Access) int {
	if refusal, ok := errors.AsType[*guard.Refusal](g.Admit(httptest.NewRecorder(), r, need)); ok {
		return refusal.Status
	}
	return http.StatusOK
}

func TestWhoIsAdmitted(t *testing.T) {
	var local guard.Rules
	tokens := guard.Rules{ReadTokens: []string{"reader"}, WriteTokens: []string{"writer"}}
	named := guard.Rules{WriteTokens: []string{"writer"}, Hosts: []string{"Plans.example:8443"}}
	for _, c := range []struct {
		name                string
		rules               guard.Rules
		need                guard.Access
		host, header, value string
		want                int
	}{
		{"loopback needs no token", local, guard.Write, "127.0.0.1:8080", "", "", 200},
		{"nor over IPv6", local, guard.Write, "[::1]:8080", "", "", 200},
		{"the console may write", local, guard.Write, "localhost:8080", "Sec-Fetch-Site", "same-origin", 200},
		{"another site may not", local, guard.Write, "localhost:8080", "Sec-Fetch-Site", "cross-site", 403},
		{"nor another port", local, guard.Write, "localhost:8080", "Sec-Fetch-Site", "same-site", 403},
		{"nor in an old browser", local, guard.Write, "localhost:8080", "Origin", "https://other.example", 403},
		{"a rebound name may not even read", local, guard.Read, "other.example:8080", "", "", 421},
		{"nor a lookalike", local, guard.Read, "localhost.other.example", "", "", 421},
		{"health needs nothing", tokens, guard.Open, "any.example", "", "", 200},
		{"no token", tokens, guard.Read, "localhost", "", "", 401},
		{"a wrong token", tokens, guard.Read, "localhost", "Authorization", "Bearer reade", 401},
		{"an empty token", guard.Rules{WriteTokens: []string{""}}, guard.Read, "localhost", "Authorization", "Bearer ", 401},
		{"a reader reads", tokens, guard.Read, "any.example", "Authorization", "bearer reader", 200},
		{"a reader may not write", tokens, guard.Write, "localhost", "Authorization", "Bearer reader", 403},
		{"a writer reads", tokens, guard.Read, "localhost", "Authorization", "Bearer writer", 200},
		{"a listed name", named, guard.Write, "plans.example", "Authorization", "Bearer writer", 200},
		{"an unlisted name", named, guard.Write, "other.example", "Authorization", "Bearer writer", 421},
	} {
		request := httptest.NewRequestWithContext(t.Context(), http.MethodPost, "http://"+c.host+"/", nil)
		request.Header.Set(c.header, c.value)
		if got := status(guard.New(c.rules), request, c.need); got != c.want {
			t.Errorf("%s: status %d, want %d", c.name, got, c.want)
		}
	}
}

func TestEachCallerHasItsOwnRate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := guard.New(guard.Rules{Rate: 1})
		call := func(from string) int {
			request := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "http://localhost/", nil)
			request.RemoteAddr = from
			return status(g, request, guard.Read)
		}
		got := []int{call("192.0.2.1:1"), call("192.0.2.1:2"), call("192.0.2.1:3"), call("192.0.2.2:1")}
		time.Sleep(time.Second)
		got = append(got, call("192.0.2.1:4"))
		if want := []int{200, 200, 429, 200, 200}; !slices.Equal(got, want) {
			t.Errorf("statuses %v, want %v", got, want)
		}
	})
}
