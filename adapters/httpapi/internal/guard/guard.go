// Package guard decides which HTTP requests may reach the daemon.
package guard

import (
	"crypto/sha256"
	"crypto/subtle"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// Access is what a route asks of its caller.
type Access int

// The levels of access. Each of Read and Write includes the ones before it.
const (
	// Open routes give no data away: health, and the console's own files.
	Open Access = iota
	Read
	Write
)

// Rules configure a Guard.
type Rules struct {
	ReadTokens, WriteTokens []string
	// NamedTokens are write tokens, each with the name of its holder.
	NamedTokens map[string]string
	// Hosts are the names, besides localhost, under which the server may be called.
	Hosts []string
	// MaxBody is the largest request in bytes.
	MaxBody int64
	// Rate is how many requests a second one address may make. Zero means no limit.
	Rate int
}

// Refusal is why a request is turned away.
type Refusal struct {
	Status int
	Reason string
}

func (r *Refusal) Error() string { return r.Reason }

// Refuse makes a Refusal.
func Refuse(status int, format string, args ...any) error {
	return &Refusal{status, fmt.Sprintf(format, args...)}
}

// Guard applies Rules. It is safe for concurrent use.
type Guard struct {
	rules   Rules
	origins *http.CrossOriginProtection
	rates   *rates
}

// New returns a guard.
func New(rules Rules) *Guard {
	return &Guard{rules, http.NewCrossOriginProtection(), newRates(rules.Rate)}
}

// HasTokens reports whether callers must show a token.
func (g *Guard) HasTokens() bool {
	return len(g.rules.ReadTokens)+len(g.rules.WriteTokens)+len(g.rules.NamedTokens) > 0
}

// Name returns that of the request's token, if it has one.
func (g *Guard) Name(r *http.Request) string {
	for token, name := range g.rules.NamedTokens {
		if among([]string{token}, tokenOf(r)) {
			return name
		}
	}
	return ""
}

func tokenOf(r *http.Request) string {
	scheme, token, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if !strings.EqualFold(scheme, "Bearer") {
		return ""
	}
	return strings.TrimSpace(token)
}

// Admit returns a *Refusal, or limits the request's body and returns nil.
func (g *Guard) Admit(w http.ResponseWriter, r *http.Request, need Access) error {
	if need == Open {
		return nil
	}
	if host := hostOf(r.Host); !g.knowsHost(host) {
		return Refuse(http.StatusMisdirectedRequest, "this server does not answer to the name %q; add it to http.allowed_hosts", host)
	}
	if g.origins.Check(r) != nil {
		return Refuse(http.StatusForbidden, "a page of another site may not change anything here")
	}
	if !g.rates.allow(hostOf(r.RemoteAddr)) {
		w.Header().Set("Retry-After", "1")
		return Refuse(http.StatusTooManyRequests, "more than %d requests a second (http.rate); send events in batches", g.rules.Rate)
	}
	switch has := g.access(r); {
	case has == Open:
		w.Header().Set("WWW-Authenticate", `Bearer realm="backhaul"`)
		return Refuse(http.StatusUnauthorized, "a valid token is needed, as in the header Authorization: Bearer TOKEN")
	case has < need:
		return Refuse(http.StatusForbidden, "this token may only read")
	}
	if r.ContentLength > g.rules.MaxBody {
		return &http.MaxBytesError{Limit: g.rules.MaxBody}
	}
	r.Body = http.MaxBytesReader(w, r.Body, g.rules.MaxBody)
	return nil
}

// knowsHost stops DNS rebinding, in which another site points its own name at this server. That
// needs a name, and it gains nothing where a token is asked for.
func (g *Guard) knowsHost(host string) bool {
	if _, err := netip.ParseAddr(host); err == nil || host == "localhost" {
		return true
	}
	if len(g.rules.Hosts) == 0 {
		return g.HasTokens()
	}
	return slices.ContainsFunc(g.rules.Hosts, func(allowed string) bool { return hostOf(allowed) == host })
}

func hostOf(address string) string {
	if host, _, err := net.SplitHostPort(address); err == nil {
		address = host
	}
	return strings.ToLower(strings.Trim(address, "[]."))
}

func (g *Guard) access(r *http.Request) Access {
	if !g.HasTokens() {
		return Write
	}
	switch token := tokenOf(r); {
	case token == "":
		return Open
	case among(g.rules.WriteTokens, token) || g.Name(r) != "":
		return Write
	case among(g.rules.ReadTokens, token):
		return Read
	}
	return Open
}

// among compares digests, so that the time it takes tells nothing of a token or its length.
func among(tokens []string, shown string) bool {
	digest := sha256.Sum256([]byte(shown))
	return slices.ContainsFunc(tokens, func(token string) bool {
		known := sha256.Sum256([]byte(token))
		return subtle.ConstantTimeCompare(known[:], digest[:]) == 1
	})
}
