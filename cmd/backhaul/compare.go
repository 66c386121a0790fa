package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
)

// sideBySide prints two columns of figures, and the change from the first to the second.
type sideBySide struct {
	out   io.Writer
	money moneyFormat
}

func (t sideBySide) row(label, before, after, change string) {
	fmt.Fprintln(t.out, strings.TrimRight(fmt.Sprintf("%-18s %21s %21s %12s", label, before, after, change), " "))
}

func (t sideBySide) heading(before, after string) { t.row("", before, after, "change") }

func (t sideBySide) counts(label string, before, after int64) {
	t.row(label, grouped(before), grouped(after), fmt.Sprintf("%+d", after-before))
}

func (t sideBySide) shares(label string, before, after float64) {
	t.row(label, fmt.Sprintf("%.1f%%", 100*before), fmt.Sprintf("%.1f%%", 100*after), fmt.Sprintf("%+.1f", 100*(after-before)))
}

func (t sideBySide) costs(before, after events.ExactCosts) {
	a, b := costLines(before), costLines(after)
	for i := range a {
		t.money.cents = t.money.cents || t.money.currency != "" || a[i].amount.Decimals()+b[i].amount.Decimals() > 0
	}
	for i := range a {
		if !a[i].unused() || !b[i].unused() {
			change := strings.ReplaceAll(t.money.digits(b[i].amount.Sub(a[i].amount)), ",", "")
			t.row(a[i].label, t.money.text(a[i].amount), t.money.text(b[i].amount), units.Signed(change))
		}
	}
}

func printComparison(out io.Writer, c daemon.Comparison, before, after string) {
	fmt.Fprintf(out, "over the %d days from %s, with the trucks that have left on them\n", c.Days, c.From)
	table := sideBySide{out, moneyFormat{currency: c.After.Currency}}
	table.heading(before, after)
	table.counts("routes", int64(c.Before.Trucks), int64(c.After.Trucks))
	table.costs(c.Before.Cost.ExactCosts, c.After.Cost.ExactCosts)
	table.counts("units short", c.Before.Short, c.After.Short)
}

func printEffect(out io.Writer, effect daemon.Effect, limit uint) {
	printComparison(out, effect.Comparison, "without", "with")
	fmt.Fprintf(out, "\n%d routes differ\n", len(effect.Routes))
	printSome(out, effect.Routes, limit, printChange)
	fmt.Fprintf(out, "\n%d shortages differ\n", len(effect.Shortages))
	printSome(out, effect.Shortages, limit, func(out io.Writer, s daemon.ShortageChange) {
		printText(out, "%s lacks %d of %s in place of %d, from %s\n", s.Customer, s.After, s.Commodity, s.Before, s.From)
	})
}
