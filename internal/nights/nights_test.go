package nights

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
	"github.com/backhaul/backhaul/store"
)

var (
	nights    = flag.Int("nights", 100, "nights to simulate")
	firstSeed = flag.Uint64("seed", 1, "seed of the first history")
)

// tally counts what the histories did, so that a test that checks nothing is noticed.
type tally struct{ nights, plans, trucks, stockChecks, limitChecks, orderChecks, oddDates, retractions, restarts, edits int }

func TestNights(t *testing.T) {
	var total tally
	for seed := *firstSeed; total.nights < *nights; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { newHistory(t, seed, &total).run() })
	}
	t.Logf("%+v", total)
	if !t.Failed() && *nights >= 100 && min(total.trucks, total.stockChecks, total.limitChecks, total.orderChecks, total.oddDates, total.retractions, total.restarts, total.edits) == 0 {
		t.Error("something was never tried")
	}
}

// installation is a daemon with its store.
type installation struct {
	*daemon.Daemon
	store *store.Store
}

func (i installation) close() error { return errors.Join(i.Close(), i.store.Close()) }

// history is the life of one installation in one world.
type history struct {
	*testing.T
	dice
	installation
	total   *tally
	world   *world
	dir     string
	options daemon.Options
	now     time.Time
	sent    []daemon.Input
	// retractions holds, by day, those that are still to be sent.
	retractions map[events.Date][]events.Payload
	// routes are those of the last plan that was made on time, and announced those that consumers hold.
	routes    []events.Route
	announced map[string]events.Route
	// inForce is the last plan that was made on time, and oddDate says that another has been asked for since.
	inForce *daemon.Plan
	oddDate bool
}

func newHistory(t *testing.T, seed uint64, total *tally) *history {
	h := &history{
		T: t, dice: dice{rand.New(rand.NewPCG(seed, 0))}, total: total, dir: t.TempDir(),
		retractions: map[events.Date][]events.Payload{}, announced: map[string]events.Route{},
	}
	h.options = daemon.Options{Settings: h.settings(), SkipBound: true, Now: func() time.Time { return h.now }}
	if h.oneIn(5) {
		h.options.Settings.Approval = time.Hour
	}
	h.world = newWorld(h.dice, must.Get(events.ParseDate("2027-01-04")), h.options.Settings.AssumeDeparted)
	if seed%10 == 0 {
		h.withdrawOften()
	}
	h.installation = h.open(h.dir)
	t.Cleanup(func() { testkit.Check(t, h.close()) })
	return h
}

// withdrawOften cancels orders every other night, and makes withdrawing a truck cost as much as sending it.
// The search then closes and restores a plan's only truck again and again.
func (h *history) withdrawOften() {
	settings := &h.options.Settings
	settings.FrozenDays, settings.StableDays, settings.ChangePercent, settings.Work = 0, settings.HorizonDays, 100, 15_000
	h.world.quiet, h.world.cancelEvery = true, 2
}

func (h *history) open(dir string) installation {
	journal := must.Get(store.Open(dir, store.Options{}))
	return installation{must.Get(daemon.Open(journal, h.options)), journal}
}

// run is long enough in some histories for the daemon to settle their first days.
func (h *history) run() {
	for range pick(h.dice, 8, 15, 15, 25, 50) {
		h.total.nights++
		h.night()
	}
	for _, plan := range h.Plans() {
		if verdict := must.Get(h.Audit(h.Context(), plan.ID, h.oneIn(10))); !verdict.OK {
			h.Fatalf("the audit of %s: %+v", plan.ID, verdict.Checks)
		}
	}
}

func (h *history) night() {
	today := h.world.today
	h.now = today.Time().Add(2 * time.Hour)
	inputs := h.mail()
	if h.oneIn(8) {
		h.checkOrder(inputs)
	}
	must.Get(h.Ingest(h.Context(), daemon.Batch{Inputs: inputs}))
	if h.oneIn(10) {
		h.restart()
	}
	if h.oneIn(15) {
		h.planOddDate()
	}
	if h.oddDate || !h.oneIn(12) {
		h.planToday()
	}
	if h.oneIn(15) {
		h.planOddDate()
	}
	h.world.day(h.routes)
}

// mail returns the morning's events, with mistakes, their retractions, repeats and rubbish among them.
func (h *history) mail() (inputs []daemon.Input) {
	w := h.world
	add := func(at time.Time, data events.Payload) string {
		id := fmt.Sprintf("%06d", len(h.sent))
		input := daemon.Input{Data: must.Get(json.Marshal(events.New("erp", id, at, data)))}
		h.sent, inputs = append(h.sent, input), append(inputs, input)
		return id
	}
	for _, data := range w.morning() {
		add(h.now, data)
	}
	if len(w.stocks) > 0 && h.oneIn(12) {
		id := add(h.now.AddDate(pick(h.dice, 0, 0, 1), 0, 0), w.mistake(pick(h.dice, w.stocks...)))
		noticed := w.today + pick[events.Date](h.dice, 0, 1, 3)
		h.retractions[noticed] = append(h.retractions[noticed], events.Retraction{Source: "erp", IDs: []string{id}})
		w.knownFrom = max(w.knownFrom, noticed)
	}
	for _, retraction := range h.retractions[w.today] {
		add(h.now, retraction)
		h.total.retractions++
	}
	if h.oneIn(4) {
		inputs = append(inputs, pick(h.dice, h.sent...), daemon.Input{Data: []byte("rubbish")})
	}
	return inputs
}

// restart is sometimes a crash, which leaves no snapshot of the latest records.
func (h *history) restart() {
	if h.oneIn(2) {
		testkit.Check(h, h.Close())
	}
	testkit.Check(h, h.store.Close())
	h.installation = h.open(h.dir)
	h.total.restarts++
}

func (h *history) planToday() {
	today := h.world.today
	plan, err := h.publish(0)
	if err != nil {
		if h.world.plannable(today) || !strings.Contains(err.Error(), "nothing to plan") {
			h.Fatalf("%s: %v", today, err)
		}
		return
	}
	problem := h.checkPlan(plan)
	if plan.Trial || must.Get(h.Plan(daemon.Latest)).ID != plan.ID {
		h.Fatalf("today's plan %s is not in force", plan.ID)
	}
	if today >= h.world.knownFrom {
		h.checkStock(problem.Instance)
	}
	if h.inForce != nil {
		h.checkFrozenDays(plan)
	}
	h.inForce, h.routes, h.oddDate = plan, plan.Trucks[:plan.Routes], false
	if plan.Routes > 0 && h.oneIn(4) {
		h.edit(pick(h.dice, h.routes...))
	}
	if len(h.world.stocks) > 0 && h.oneIn(20) {
		h.askWhatIf(h.world.mistake(pick(h.dice, h.world.stocks...)))
	}
}

// publish plans a date, and approves the plan if it needs that.
func (h *history) publish(date events.Date) (*daemon.Plan, error) {
	plan, err := h.PlanNow(h.Context(), daemon.Request{Date: date, Time: time.Hour})
	if err != nil || !plan.Proposal {
		return plan, err
	}
	approved := must.Get(h.Approve(h.Context(), plan.ID, ""))
	if approved.Checksum != plan.Checksum || approved.Cost != plan.Cost {
		h.Fatalf("the proposal %+v was published as %+v", plan.Plan, approved.Plan)
	}
	return approved, nil
}

// planOddDate mistypes the date. Tomorrow, and a day that was missed, would be no mistakes.
func (h *history) planOddDate() {
	offset := pick[events.Date](h.dice, -400, -30, -3, -1, 2, 3, 5, 31, 365)
	date := h.world.today + offset
	if h.oddDate || offset == -1 && h.inForce == nil || h.inForce != nil && h.inForce.Date+1 == date ||
		!h.world.plannable(h.world.today+max(offset, 5)) {
		return
	}
	h.oddDate = true
	h.total.oddDates++
	plan, err := h.publish(date)
	if err == nil {
		h.checkPlan(plan)
	} else if !strings.Contains(err.Error(), "are settled") {
		h.Fatalf("%s: %v", date, err)
	}
}
