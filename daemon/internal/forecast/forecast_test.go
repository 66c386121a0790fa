package forecast

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

const horizon = 14

// histories makes stocks whose truth is known. Foresee gives the forecast for a day, as made on a night.
func histories(stocks, nights int, stated float64, truth func(stock, day int) float64, foresee func(stock, night, day int) float64) (all []*History) {
	for stock := range stocks {
		h := &History{StatedError: slices.Repeat([]float64{stated}, horizon)}
		for night := -nights; night <= 0; night++ {
			v := Vintage{Day: night}
			for day := night; day < night+horizon; day++ {
				v.Quantities = append(v.Quantities, float32(max(0, foresee(stock, night, day))))
			}
			h.Vintages = append(h.Vintages, v)
		}
		for i := range h.Actuals {
			h.Actuals[i] = Unknown
			if day := i - PastDays; day >= -nights {
				h.Actuals[i] = truth(stock, day)
			}
		}
		all = append(all, h)
	}
	return all
}

func normal(keys ...int) float64 {
	var seed uint64
	for _, key := range keys {
		seed = (seed + uint64(key+1000)) * 0x9e3779b97f4a7c15
	}
	return rand.New(rand.NewPCG(seed, seed>>7)).NormFloat64()
}

// irregular demand has no pattern that its past could tell.
func irregular(stock, day int) float64 { return math.Round(40 * math.Exp(normal(1, stock, day)/2)) }

// weekErrors compares the totals of the coming week with the truth, as stated and as corrected, by their
// root mean squares. It also returns the deviation that the outlooks claim, and the corrected mean error.
func weekErrors(all []*History, truth func(stock, day int) float64) (stated, corrected, claimed, mean float64) {
	for stock, o := range Learn(all) {
		var statedMiss, miss float64
		for day := range 7 {
			statedMiss += float64(all[stock].Vintages[len(all[stock].Vintages)-1].Quantities[day]) - truth(stock, day)
			miss += o.Expected[day] - truth(stock, day)
		}
		stated, corrected, claimed, mean = stated+statedMiss*statedMiss, corrected+miss*miss, claimed+math.Pow(o.Deviation(0, 7), 2), mean+miss
	}
	n := float64(len(all))
	return math.Sqrt(stated / n), math.Sqrt(corrected / n), math.Sqrt(claimed / n), mean / n
}

func TestWhatIsLearntDependsOnHowForecastsAreWrong(t *testing.T) {
	for name, c := range map[string]struct {
		share       func(stock, night, day int) float64
		least, most float64
	}{
		"a lasting bias is removed":                          {func(stock, _, day int) float64 { return 0.2*normal(2, stock) + 0.1*normal(3, stock, day) }, 0, 0.3},
		"errors that are drawn anew each night are averaged": {func(stock, night, day int) float64 { return 0.3 * normal(4, stock, night, day) }, 0, 0.5},
		"forecasts that only improve are left nearly as they are": {func(stock, night, day int) (share float64) {
			for lead := range day - night + 1 {
				share += 0.05 * normal(5, stock, day, lead)
			}
			return share
		}, 0.9, 1.05},
	} {
		all := histories(200, 21, 0, irregular, func(stock, night, day int) float64 { return irregular(stock, day) * (1 + c.share(stock, night, day)) })
		stated, corrected, claimed, mean := weekErrors(all, irregular)
		if left := corrected / stated; left < c.least || left > c.most || claimed < 0.8*corrected || claimed > 2*corrected || math.Abs(mean) > 3 {
			t.Errorf("%s: the error went from %.1f to %.1f with a mean of %.1f, and %.1f is claimed", name, stated, corrected, mean, claimed)
		}
	}
}

func TestWithNoHistoryTheStatedForecastAndErrorHold(t *testing.T) {
	ten := func(int, int) float64 { return 10 }
	o := Learn(histories(1, 0, 0.2, ten, func(int, int, int) float64 { return 10 }))[0]
	if !slices.Equal(o.Expected, slices.Repeat([]float64{10}, horizon)) || math.Abs(o.Deviation(0, 4)-4) > 1e-9 || o.Bias != 0 {
		t.Errorf("got %+v", o)
	}
}

func TestExactForecastsAreLeftAloneAndLoseTheirStatedError(t *testing.T) {
	all := histories(30, 21, 0.2, irregular, func(stock, _, day int) float64 { return irregular(stock, day) })
	if _, corrected, claimed, _ := weekErrors(all, irregular); corrected > 1e-6 || claimed > 3 {
		t.Errorf("the error is %v, and %v is claimed", corrected, claimed)
	}
}

func TestOneStockAloneLearnsItsBiasButNotFromOneOddDay(t *testing.T) {
	ten := func(int, int, int) float64 { return 10 }
	biased := Learn(histories(1, 14, 0, func(int, int) float64 { return 13 }, ten))[0]
	if math.Abs(biased.Expected[5]-13) > 0.3 || biased.Bias < 0.2 {
		t.Errorf("a steady 13 against 10 gives %+v", biased)
	}
	for _, nights := range []int{1, 14} {
		odd := Learn(histories(1, nights, 0, func(_, day int) float64 { return map[bool]float64{true: 1000, false: 10}[day == -1] }, ten))[0]
		if slices.Max(odd.Expected) > 12 {
			t.Errorf("one odd day in %d gives %v", nights, odd.Expected)
		}
	}
}

func TestEarlierForecastsDoNotBringBackACancelledNeed(t *testing.T) {
	outlooks := Learn(histories(50, 21, 0, irregular, func(stock, night, day int) float64 {
		if night == 0 && (stock == 0 || stock == 1 && day >= 7) {
			return 0
		}
		return irregular(stock, day) * (1 + 0.3*normal(6, stock, night, day))
	}))
	if slices.Max(outlooks[0].Expected) > 0 || slices.Max(outlooks[1].Expected[7:]) > 1 {
		t.Errorf("got %v and %v", outlooks[0].Expected, outlooks[1].Expected)
	}
}
