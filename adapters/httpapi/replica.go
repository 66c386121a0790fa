package httpapi

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/backhaul/backhaul/adapters/httpapi/internal/guard"
	"github.com/backhaul/backhaul/daemon"
)

const roleLeader = "leader"

// Replica is a daemon's place among those that share a journal. A *kafka.Link is one.
type Replica interface {
	// Role is "leader", "standby" or "isolated". A leader also counts its standbys.
	Role() (role string, standbys int)
	// BeginWrite fails unless this daemon leads. After the write, confirm returns once it may be acknowledged.
	BeginWrite() (confirm func(context.Context) error, err error)
	// AwaitConfirmed returns once no other daemon can replace the record at a position.
	AwaitConfirmed(ctx context.Context, position uint64) error
}

// localRoutes change nothing in the journal although they are no GET, so a standby serves them.
var localRoutes = []string{"POST /v1/plans/{id}/audit", "POST /v1/archive", "POST /v1/what-if"}

func (route route) writesJournal() bool {
	return !strings.HasPrefix(route.pattern, "GET ") && !slices.Contains(localRoutes, route.pattern)
}

func (route route) showsPlans() bool { return strings.Contains(route.pattern, "/plans") }

// confirmation refuses a write to a standby. It returns what must succeed before the route's answer is
// sent, so that no route acknowledges a write or hands out a plan that a takeover could undo.
func (a *api) confirmation(ctx context.Context, route route) (func() error, error) {
	switch {
	case a.Replica == nil:
	case route.writesJournal():
		confirm, err := a.Replica.BeginWrite()
		return func() error {
			return unavailable(confirm(ctx), "the request may or may not have taken effect")
		}, unavailable(err, "nothing was stored")
	case route.showsPlans():
		return func() error {
			plans := a.Daemon.Plans()
			if len(plans) == 0 {
				return nil
			}
			return unavailable(a.Replica.AwaitConfirmed(ctx, plans[0].Position), "the latest plan may yet be replaced")
		}, nil
	}
	return nil, nil
}

func unavailable(err error, consequence string) error {
	if err == nil {
		return nil
	}
	return guard.Refuse(http.StatusServiceUnavailable, "%s: %v", consequence, err)
}

func (a *api) role() (role string, standbys int) {
	if a.Replica == nil {
		return roleLeader, 0
	}
	return a.Replica.Role()
}

// checkRole lets a load balancer find the leader with /readyz?role=leader.
func (a *api) checkRole(r *http.Request) error {
	switch wanted := r.URL.Query().Get("role"); wanted {
	case "":
		return nil
	case roleLeader, "standby":
		if role, _ := a.role(); role != wanted {
			return guard.Refuse(http.StatusServiceUnavailable, "the role of this daemon is %s", role)
		}
		return nil
	default:
		return badRequest(fmt.Errorf("role: expected leader or standby, found %q", wanted))
	}
}

type statusBody struct {
	daemon.Status
	Role     string `json:"role"`
	Standbys int    `json:"standbys"`
}

func (a *api) status(w http.ResponseWriter, _ *http.Request) error {
	status, err := a.Daemon.Status()
	role, standbys := a.role()
	return answerWith(w)(statusBody{status, role, standbys}, err)
}
