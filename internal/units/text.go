package units

import (
	"fmt"
	"strings"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

// MoneyText writes money for people, as "1234.50 EUR". A whole amount without a currency has no decimals.
func MoneyText(amount events.Decimal, currency string) string {
	if currency == "" && amount.Decimals() == 0 {
		return amount.String()
	}
	return strings.TrimSpace(WithCents(amount) + " " + currency)
}

// CostText is MoneyText for a price or a cost of an instance.
func CostText(scale planner.Scale, cost int64) string {
	return MoneyText(Money(scale, cost), scale.Currency)
}

// Signed puts a plus before an amount that has no minus.
func Signed(amount string) string {
	if strings.HasPrefix(amount, "-") {
		return amount
	}
	return "+" + amount
}

// WithCents writes an amount with two decimals.
func WithCents(amount events.Decimal) string {
	cents, sign := amount.Digits(2), ""
	if cents < 0 {
		cents, sign = -cents, "-"
	}
	return fmt.Sprintf("%s%d.%02d", sign, cents/100, cents%100)
}
