package forecast

import "slices"

// farApart reports whether two quantities differ by more than noise does. Then an order was added or
// cancelled, or one of them was mistyped, so that one says nothing about the other.
func farApart(a, b float64) bool { return max(a, b) > mul(4, min(a, b))+3 }

// forgetOddDays drops the outcomes that say nothing about the days to come.
func (h *History) forgetOddDays() {
	last := h.lastForecasts()
	h.forgetLonePeak(&last)
	h.forgetStandstills(&last)
}

// lastForecasts returns what was last forecast for each past day, or zero.
func (h *History) lastForecasts() (last [PastDays]float64) {
	for _, v := range h.Vintages {
		for lead, quantity := range v.Quantities[:min(-v.Day, len(v.Quantities))] {
			last[PastDays+v.Day+lead] = max(0, float64(quantity))
		}
	}
	return last
}

// forgetLonePeak drops a day whose outcome or forecast is far above those of all other days.
func (h *History) forgetLonePeak(last *[PastDays]float64) {
	var sizes [PastDays]float64
	for day, actual := range h.Actuals {
		sizes[day] = max(actual, last[day])
	}
	peak := slices.Max(sizes[:])
	day := slices.Index(sizes[:], peak)
	sizes[day] = float64(slices.Max(h.Vintages[len(h.Vintages)-1].Quantities))
	if others := max(0, slices.Max(sizes[:])); peak > others && farApart(peak, others) {
		h.Actuals[day] = Unknown
	}
}

// forgetStandstills drops the runs of days with nothing that have ended, such as a holiday that the forecast
// did not know of. Only days that were forecast to be about usual count, since rare orders have such runs anyway.
func (h *History) forgetStandstills(last *[PastDays]float64) {
	const fewestDays, usualShare = 3, 0.75
	var total, needs float64
	for _, actual := range h.Actuals {
		if actual > 0 {
			total, needs = total+actual, needs+1
		}
	}
	first, missed := 0, 0
	for day, actual := range h.Actuals {
		switch {
		case actual == 0 && mul(last[day], needs) >= mul(usualShare, total):
			missed++
		case actual > 0:
			for ; missed >= fewestDays && first < day; first++ {
				h.Actuals[first] = Unknown
			}
			first, missed = day+1, 0
		}
	}
}
