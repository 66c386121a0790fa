package main

import (
	"strings"
	"testing"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

func TestEachPlanOfAComparisonKeepsItsOwnCurrency(t *testing.T) {
	for before, want := range map[string]string{"EUR": "trucks 100.00 EUR 400.00 EUR +300.00 stops", "PLN": "trucks 100.00 PLN 400.00 EUR stops"} {
		var c daemon.Comparison
		c.Before.Currency, c.Before.Cost.Trucks = before, events.NewDecimal(100, 0)
		c.After.Currency, c.After.Cost.Trucks = "EUR", events.NewDecimal(400, 0)
		var out strings.Builder
		printComparison(&out, c, "a", "b")
		if !strings.Contains(strings.Join(strings.Fields(out.String()), " "), want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
}
