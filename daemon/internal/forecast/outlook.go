package forecast

import "math"

const (
	// unstatedError stands in for a stated error when errors are compared between stocks.
	unstatedError = 0.2
	// A stock's own errors count as much as the pool's after ownDays, and the pool's as much as the
	// stated error after pooledDays over all stocks.
	ownDays, pooledDays = 6, 10
)

// Outlook is what to expect of one stock's demand or release.
type Outlook struct {
	// Expected holds the corrected quantity of each day.
	Expected []float64
	// Stated is the total of the forecast as it was sent, and ObservedDays the past days that were learnt from.
	Stated       float64
	ObservedDays int
	// Bias is the share by which the stock's outcomes have exceeded its forecasts, as far as that is certain.
	Bias float64
	// Sizes holds the variance that each day would have by its stated error alone.
	Sizes []float64
	// Factors turns the sum of Sizes over 1, 2 and more days into the variance of their total.
	Factors [learntLeads]float64
}

// Deviation returns the standard deviation of the total of the days from <= day < to, as it will be
// foreseen on the first of them.
func (o *Outlook) Deviation(from, to int) float64 {
	from, to = max(from, 0), min(to, len(o.Sizes))
	if from >= to {
		return 0
	}
	var size float64
	for _, s := range o.Sizes[from:to] {
		size += s
	}
	return math.Sqrt(mul(size, o.Factors[min(to-from, learntLeads)-1]))
}

// spread adds up the squared errors of totals over 1, 2 and more days, and the sizes that they had.
type spread struct {
	squares, sizes, totals [learntLeads]float64
}

// Learn returns the outlook of each stock. The stocks are pooled, so they should be of one kind. It
// takes the odd days out of the histories.
func Learn(histories []*History) []Outlook {
	for _, h := range histories {
		h.forgetOddDays()
	}
	fitted := fitWeights(histories)
	outlooks, spreads := make([]Outlook, len(histories)), make([]spread, len(histories))
	var pooled spread
	for i, h := range histories {
		outlooks[i], spreads[i] = h.review(&fitted)
		pooled.add(&spreads[i])
	}
	for i, h := range histories {
		outlooks[i].Factors = pooled.factors(h.statesError())
		own := spreads[i].ratioTo(&outlooks[i].Factors)
		for lead := range outlooks[i].Factors {
			outlooks[i].Factors[lead] = mul(outlooks[i].Factors[lead], own)
		}
	}
	return outlooks
}

// review corrects today's forecast, and measures the errors that earlier ones would have had after the
// same correction. It measures totals, since errors that last add up and those of timing cancel.
func (h *History) review(fitted *weights) (o Outlook, errors spread) {
	days, scale := len(h.StatedError), h.meanSquare()
	o.Expected, o.Sizes = make([]float64, days), make([]float64, days)
	o.ObservedDays = h.ObservedDays()
	if scale == 0 {
		return o, errors
	}
	var miss, size float64
	nearWeights := &fitted[groupOf(3)]
	lastNight, nextLead, most := 1, 0, outlierBound(scale)
	h.eachQuantity(learntLeads, func(night, lead int, quantity float64, s *signals) {
		expected := fitted.correct(lead, quantity, s)
		if night == 0 {
			o.Expected[lead], o.Sizes[lead], o.Stated = expected, h.sizeOf(lead, expected), o.Stated+quantity
			if quantity > 0 {
				o.Bias = mul(s[ownBias], nearWeights[ownBias])/quantity + nearWeights[commonBias]
			}
			return
		}
		if night != lastNight {
			lastNight, nextLead, miss, size = night, 0, 0, 0
		}
		if actual, known := h.actual(night + lead); known && lead == nextLead && quantity <= 2*most {
			nextLead, miss, size = lead+1, miss+clamp(actual-expected, -most, most), size+h.sizeOf(lead, expected)
			// Recent nights count most, since they were corrected from as much history as tonight is.
			weight := 1 / (1 + float64(night*night)/49)
			errors.squares[lead] += mul(weight, mul(miss, miss)) / scale
			errors.sizes[lead] += mul(weight, size) / scale
			errors.totals[lead] += weight
		}
	})
	if o.Stated == 0 {
		// A stock whose forecast is all zero has been cancelled.
		clear(o.Expected)
		clear(o.Sizes)
	}
	return o, errors
}

func (h *History) sizeOf(lead int, quantity float64) float64 {
	share := h.StatedError[min(lead, len(h.StatedError)-1)]
	if share == 0 {
		share = unstatedError
	}
	return mul(mul(share, quantity), mul(share, quantity))
}

func (h *History) statesError() bool {
	for _, share := range h.StatedError {
		if share > 0 {
			return true
		}
	}
	return false
}

func (s *spread) add(other *spread) {
	for lead := range learntLeads {
		s.squares[lead] += other.squares[lead]
		s.sizes[lead] += other.sizes[lead]
		s.totals[lead] += other.totals[lead]
	}
}

// factors begins with the stated error, or with none, and each lead begins with the factor before it.
func (s *spread) factors(stated bool) (factors [learntLeads]float64) {
	var factor float64
	if stated {
		factor = 1
	}
	for lead := range factors {
		if s.sizes[lead] > 0 {
			// The totals of successive nights overlap.
			evidence := s.totals[lead] / float64(lead+1)
			factor = (mul(evidence, s.squares[lead]/s.sizes[lead]) + mul(pooledDays, factor)) / (evidence + pooledDays)
		}
		factors[lead] = factor
	}
	return factors
}

// ratioTo returns how much more a stock's errors vary than the pool's factors say, over the first week.
func (s *spread) ratioTo(factors *[learntLeads]float64) float64 {
	var found, expected float64
	for lead := range 7 {
		found, expected = found+s.squares[lead], expected+mul(s.sizes[lead], factors[lead])
	}
	if expected == 0 {
		return 1
	}
	return (mul(s.totals[0], found/expected) + ownDays) / (s.totals[0] + ownDays)
}
