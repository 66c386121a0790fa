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
	out           io.Writer
	before, after moneyFormat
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
	cents := t.before.cents || t.after.cents || t.before.currency+t.after.currency != ""
	for i := range a {
		cents = cents || a[i].amount.Decimals()+b[i].amount.Decimals() > 0
	}
	t.before.cents, t.after.cents = cents, cents
	for i := range a {
		if !a[i].unused() || !b[i].unused() {
			t.row(a[i].label, t.before.text(a[i].amount), t.after.text(b[i].amount), t.change(a[i].amount, b[i].amount))
		}
	}
}

// change is empty between two currencies, since no rate is known.
func (t sideBySide) change(from, to events.Decimal) string {
	if t.before.currency != t.after.currency && t.before.currency != "" && t.after.currency != "" {
		return ""
	}
	return units.Signed(strings.ReplaceAll(t.after.digits(to.Sub(from)), ",", ""))
}

func printComparison(out io.Writer, c daemon.Comparison, before, after string) {
	fmt.Fprintf(out, "over the %d days from %s, with the trucks that have left on them\n", c.Days, c.From)
	table := sideBySide{out, moneyFormat{currency: c.Before.Currency}, moneyFormat{currency: c.After.Currency}}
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
