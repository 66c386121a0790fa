package forecast

// The signals that may say how a forecast quantity is wrong. Each is a difference from that quantity.
const (
	// commonBias is the quantity itself, and ownBias the quantity times the stock's own bias so far.
	commonBias = iota
	ownBias
	// allVintages and lateVintages lead to a mean of what was forecast for the same day on earlier nights.
	allVintages
	lateVintages
	// commonWeekday leads to the stock's usual quantity on that weekday, and ownWeekday does so as far as
	// that has helped this stock so far.
	commonWeekday
	ownWeekday
	signalCount
)

type signals [signalCount]float64

func (s *signals) dot(weights *signals) (sum float64) {
	for i := range s {
		sum += mul(s[i], weights[i])
	}
	return sum
}

// replay goes through a stock's vintages in order, and knows at each only what was known on its night.
// So the weights are fitted to what each signal was worth in advance.
type replay struct {
	history *History
	// days is indexed by day plus PastDays.
	days []dayForecasts
	// next is the first day whose outcome has not been taken in.
	next    int
	bias    biasEstimate
	weekday slopeEstimate
	// idleDays counts the days that had a forecast and came to nothing.
	idleDays int
}

// dayForecasts sums up the vintages so far for one day.
type dayForecasts struct {
	sum, count float64
	// late is a mean in which each night counts twice as much as the one before.
	late float64
	// toUsual is the weekday signal of the latest vintage.
	toUsual float64
}

func (d *dayForecasts) mean() float64 { return d.sum / d.count }

// eachQuantity calls visit for the first so many days of every vintage, and all of today's.
func (h *History) eachQuantity(leads int, visit func(night, lead int, quantity float64, s *signals)) {
	r := replay{history: h, next: -PastDays}
	for _, vintage := range h.Vintages {
		r.takeOutcomes(vintage.Day)
		r.takeVintage(vintage)
		bias, trust := r.bias.value(), r.weekday.value()
		for lead, stated := range vintage.Quantities {
			if vintage.Day < 0 && (lead >= leads || vintage.Day+lead >= 0) {
				break
			}
			if stated == Unknown {
				continue
			}
			quantity, day := float64(stated), &r.days[PastDays+vintage.Day+lead]
			day.toUsual = r.toUsual(vintage.Day + lead)
			// The bounds keep earlier forecasts from bringing back a need that has been cancelled.
			most := mul(2, quantity) + 1
			s := signals{
				commonBias: quantity, ownBias: mul(bias, quantity),
				allVintages: min(day.mean()-quantity, most), lateVintages: min(day.late-quantity, most),
				commonWeekday: min(day.toUsual, most), ownWeekday: mul(trust, min(day.toUsual, most)),
			}
			visit(vintage.Day, lead, quantity, &s)
		}
	}
}

func (r *replay) takeVintage(v Vintage) {
	if missing := PastDays + v.Day + len(v.Quantities) - len(r.days); missing > 0 {
		r.days = append(r.days, make([]dayForecasts, missing)...)
	}
	for lead, stated := range v.Quantities {
		if day := &r.days[PastDays+v.Day+lead]; stated != Unknown {
			quantity := float64(stated)
			if day.count == 0 || farApart(quantity, day.mean()) {
				*day = dayForecasts{late: quantity}
			}
			day.sum, day.count, day.late = day.sum+quantity, day.count+1, (day.late+quantity)/2
		}
	}
}

func (r *replay) takeOutcomes(before int) {
	for ; r.next < before; r.next++ {
		actual, known := r.history.actual(r.next)
		if index := PastDays + r.next; known && index < len(r.days) && r.days[index].count > 0 {
			day := &r.days[index]
			r.bias.add((day.mean()+day.late)/2, actual)
			if !r.history.Continued[index] {
				r.bias.close()
			}
			r.weekday.add(day.toUsual, actual-day.mean())
			if actual == 0 && day.sum > 0 {
				r.idleDays++
			}
		}
	}
}

// toUsual returns the step from a day's forecasts to the mean of the same weekday in other weeks. What
// has happened counts double. Days with nothing are left out, so this tells the size of a need and never invents one.
// It does not apply to a stock whose needs come on other days than forecast.
func (r *replay) toUsual(day int) float64 {
	own := r.days[PastDays+day].mean()
	if own == 0 || r.idleDays > 1 {
		return 0
	}
	var sum, count float64
	for other := day - (day+PastDays)/7*7; other < len(r.days)-PastDays; other += 7 {
		actual, known := r.history.actual(other)
		switch forecasts := &r.days[PastDays+other]; {
		case other == day:
		case known && other < r.next:
			if actual > 0 && !farApart(actual, own) {
				sum, count = sum+mul(2, actual), count+2
			}
		case forecasts.sum > 0 && !farApart(forecasts.mean(), own):
			sum, count = sum+forecasts.mean(), count+1
		}
	}
	if count == 0 {
		return 0
	}
	return sum/count - own
}

// biasEstimate is the share by which outcomes have exceeded their forecasts.
type biasEstimate struct {
	forecast, error, squares, outcomes float64
	// open is the outcome that is being added up.
	open struct{ forecast, actual float64 }
}

func (b *biasEstimate) add(forecast, actual float64) {
	b.open.forecast, b.open.actual = b.open.forecast+forecast, b.open.actual+actual
}

func (b *biasEstimate) close() {
	forecast, miss := b.open.forecast, b.open.actual-b.open.forecast
	b.open.forecast, b.open.actual = 0, 0
	if forecast == 0 && miss == 0 {
		return
	}
	b.forecast, b.error, b.squares, b.outcomes = b.forecast+forecast, b.error+miss, b.squares+mul(miss, miss), b.outcomes+1
}

// value shrinks the bias by how well it is known. Most biases are about a tenth, but a large one is believed sooner.
func (b *biasEstimate) value() float64 {
	const fewestOutcomes, usualBias, usualError = 3, 0.1, 0.3
	if b.outcomes < fewestOutcomes || b.forecast == 0 {
		return 0
	}
	bias, usual := clamp(b.error/b.forecast, -1, 1), mul(usualError, b.forecast/b.outcomes)
	scatter := mul(b.squares-mul(b.error, b.error)/b.outcomes, b.outcomes/(b.outcomes-1)) + mul(usual, usual)
	noise, signal := scatter/mul(b.forecast, b.forecast), usualBias*usualBias+mul(bias, bias)/4
	return mul(bias, signal) / (signal + noise)
}

// slopeEstimate is the share of a signal that came true.
type slopeEstimate struct{ products, squares, days float64 }

func (s *slopeEstimate) add(signal, outcome float64) {
	if signal != 0 {
		s.products, s.squares, s.days = s.products+mul(signal, outcome), s.squares+mul(signal, signal), s.days+1
	}
}

func (s *slopeEstimate) value() float64 {
	const priorDays = 4
	if s.squares == 0 {
		return 0
	}
	return mul(clamp(s.products/s.squares, 0, 1), s.days) / (s.days + priorDays)
}
