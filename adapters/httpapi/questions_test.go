package httpapi

import (
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/browsertest"
)

func TestEachWhatIfFormIsAnsweredAndCanBeApplied(t *testing.T) {
	f, customer := afterAWeek(t)
	b := browsertest.Open(t, f.url, func(message string) bool { return strings.Contains(message, "[DOM] Password forms") })
	b.Reach("dialog input")
	b.Type("secret" + kb.Enter)
	b.See(".banner", "This plan is a proposal")
	b.Visit("what-if")
	today, commodity := monday+7, ""
	for _, statement := range f.Daemon.InForce().Statements {
		if count, ok := statement.(events.Inventory); ok && count.Date == today {
			commodity = count.Commodity
		}
	}
	for _, form := range []struct {
		ask, value string
		applied    func(events.Payload) bool
	}{
		{"scale", "0", func(p events.Payload) bool {
			demand, ok := p.(events.Demand)
			day := int(today - demand.Start)
			return ok && demand.Site == customer && day >= 0 && day < len(demand.Quantities) && demand.Quantities[day] == 0 && demand.Commodity == commodity
		}},
		{"price", "7", func(p events.Payload) bool { tariff, ok := p.(events.Tariff); return ok && tariff.KmCost == 7 }},
		{"trucks", "1", func(p events.Payload) bool {
			dock, ok := p.(events.Dock)
			return ok && dock.Site == customer && dock.Date == today && dock.MaxTrucks == events.Some[int64](1)
		}},
	} {
		b.Select("select[name=ask]", form.ask)
		if form.ask != "price" {
			b.Select("select[name=site]", customer)
		}
		b.Reach("input[name=value]")
		b.Type(form.value)
		b.Press(button("Ask"))
		b.See("h2", "without the change and with it")
		if slices.ContainsFunc(f.Daemon.InForce().Statements, form.applied) {
			t.Errorf("%s is in force before it is applied", form.ask)
		}
		b.Press(button("Apply this change"))
		b.See(".notice.good", "Applied")
		if !slices.ContainsFunc(f.Daemon.InForce().Statements, form.applied) {
			t.Errorf("%s is not in force", form.ask)
		}
	}
}
