// Package forecast learns how forecasts have been wrong, corrects today's, and says how wrong they may
// still be. It is pure.
//
// Its results go into the instance's hash, so they must be the same on every processor. It uses no
// function beyond the square root, and mul keeps the compiler from fusing a product with a sum.
package forecast

const (
	// PastDays is how much history is learnt from.
	PastDays = 28
	// Unknown stands for a day with no quantity.
	Unknown = -1
)

// History is what is known of one stock's demand or release. Days count from today, which is 0.
type History struct {
	// Vintages are in order of day. The last is today's.
	Vintages []Vintage
	// Actuals holds what happened on each of the PastDays before today, oldest first, or Unknown.
	Actuals [PastDays]float64
	// Continued marks the days whose outcome is known only together with the next day's, as between two counts.
	Continued [PastDays]bool
	// StatedError is the standard deviation that today's forecast states, as a share of each quantity, by day.
	StatedError []float64
}

// Vintage is the forecast that one night's plan was made on.
type Vintage struct {
	Day int
	// Quantities begins on that day, and may hold Unknown.
	Quantities []float32
}

func (h *History) actual(day int) (quantity float64, known bool) {
	if day >= 0 || day < -PastDays {
		return 0, false
	}
	return h.Actuals[PastDays+day], h.Actuals[PastDays+day] != Unknown
}

// ObservedDays counts the past days whose outcome is known.
func (h *History) ObservedDays() (days int) {
	for _, quantity := range h.Actuals {
		if quantity != Unknown {
			days++
		}
	}
	return days
}

// meanSquare is the scale of the stock's errors. Dividing by it lets large and small stocks count alike.
func (h *History) meanSquare() float64 {
	var sum, count float64
	add := func(quantity float64) {
		if quantity != Unknown {
			sum, count = sum+mul(quantity, quantity), count+1
		}
	}
	for _, quantity := range h.Vintages[len(h.Vintages)-1].Quantities {
		add(float64(quantity))
	}
	for _, quantity := range h.Actuals {
		add(quantity)
	}
	return sum / max(1, count)
}

func mul(a, b float64) float64 { return float64(a * b) }

func clamp(value, low, high float64) float64 { return max(low, min(value, high)) }

// Forget leaves only today's forecast and the error that it states.
func (h *History) Forget() {
	h.Vintages = h.Vintages[len(h.Vintages)-1:]
	h.forgetOutcomes()
}

func (h *History) forgetOutcomes() {
	for day := range h.Actuals {
		h.Actuals[day] = Unknown
	}
}

// ForgetRepeats drops the outcomes of a forecast that states an error and yet was never wrong. Such
// days were only sent again, and must not take the place of the stated error.
func (h *History) ForgetRepeats() {
	if !h.statesError() {
		return
	}
	for _, v := range h.Vintages {
		for lead, quantity := range v.Quantities {
			if actual, known := h.actual(v.Day + lead); known && actual != float64(quantity) {
				return
			}
		}
	}
	h.forgetOutcomes()
}
