// Package risk weighs what a plan's own numbers leave out: forecasts that are wrong, trucks that are late,
// and the days after the horizon. It turns these into targets for the search, and into the expected cost
// of a finished plan.
//
// Targets go into the instance's hash, so they must be the same on every processor. The package uses no
// function beyond the square root, and mul keeps the compiler from fusing a product with a sum.
package risk

import "github.com/backhaul/backhaul/daemon/internal/forecast"

// Later nights plan again, so only the errors of so many days cannot be made up for. A customer waits for
// the stable days, the trip and its next visit. A depot's trucks only wait for the stable days.
const customerWindow, depotWindow = 10, 4

// Uncertainty is what is known of an instance's errors.
type Uncertainty struct {
	// Outlooks is indexed by vertex times the number of commodities, plus the commodity. It has only the
	// stocks with a forecast.
	Outlooks map[int]*forecast.Outlook
	// Late is the chance that a delivery comes after its day.
	Late float64
}

// deviation returns the standard deviation of a stock's level after a day's demand or release.
func deviation(o *forecast.Outlook, day, window int) float64 { return o.Deviation(day+1-window, day+1) }

func mul(a, b float64) float64 { return float64(a * b) }
