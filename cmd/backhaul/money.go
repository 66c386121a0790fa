package main

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
	"github.com/backhaul/backhaul/planner"
)

// moneyFormat writes all the amounts of one report alike, so that their digits line up.
type moneyFormat struct {
	currency string
	cents    bool
}

func instanceMoney(scale planner.Scale) moneyFormat {
	return moneyFormat{scale.Currency, scale.Currency != "" || scale.Money > 0}
}

func planMoney(plan events.Plan) moneyFormat {
	return moneyFormat{plan.Currency, plan.Currency != "" || plan.ExactCosts != events.ExactCosts{}}
}

// digits writes an amount without its currency.
func (f moneyFormat) digits(amount events.Decimal) string {
	if !f.cents {
		return grouped(amount.Digits(0))
	}
	text, negative := strings.CutPrefix(units.WithCents(amount), "-")
	whole, cents, _ := strings.Cut(text, ".")
	number, _ := strconv.ParseInt(whole, 10, 64) // WithCents wrote it.
	text = grouped(number) + "." + cents
	if negative {
		return "-" + text
	}
	return text
}

func (f moneyFormat) text(amount events.Decimal) string {
	return strings.TrimSpace(f.digits(amount) + " " + f.currency)
}

// print is printFigure for money.
func (f moneyFormat) print(out io.Writer, label string, amount events.Decimal) {
	fmt.Fprintln(out, strings.TrimRight(fmt.Sprintf("%-18s %14s %s", label, f.digits(amount), f.currency), " "))
}

func (f moneyFormat) printCosts(out io.Writer, routes int, costs events.ExactCosts) {
	printFigure(out, "routes", int64(routes))
	for _, line := range costLines(costs) {
		if !line.unused() {
			f.print(out, line.label, line.amount)
		}
	}
}

type costLine struct {
	label  string
	amount events.Decimal
	// optional marks a component that the paper's model lacks.
	optional bool
}

func (l costLine) unused() bool { return l.optional && l.amount == events.Decimal{} }

// costLines returns the total, then its components.
func costLines(costs events.ExactCosts) []costLine {
	return []costLine{
		{"cost", units.TotalCost(costs), false},
		{"  trucks", costs.Trucks, false},
		{"  stops", costs.Stops, false},
		{"  kilometres", costs.Km, false},
		{"  waiting", costs.Waiting, true},
		{"  CO2", costs.CO2, true},
		{"  holding", costs.Holding, true},
		{"  depot excess", costs.DepotExcess, false},
		{"  customer excess", costs.CustomerExcess, false},
		{"  shortage", costs.Shortage, false},
	}
}
