package units

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/planner"
)

func decimal(text string) events.Decimal { return must.Get(events.ParseDecimal(text)) }

type network struct {
	truck, box, kmCost, shortage, km events.Decimal
	demand                           int64
}

func (n network) build() (*planner.Instance, Rounding) {
	in := &planner.Instance{
		Days: 1, MaxStops: 1, Commodities: make([]planner.Commodity, 1), Km: [][]int32{{0, Metres(n.km)}, {0, 0}},
		Depots:    []planner.Site{{Stocks: make([]planner.Stock, 1)}},
		Customers: []planner.Site{{Stocks: []planner.Stock{{Flow: planner.Series{n.demand}}}}},
	}
	var amounts Amounts
	amounts.Length(&in.TruckLength, n.truck)
	amounts.Length(&in.Commodities[0].Length, n.box)
	amounts.PricePerKm(&in.KmCost, n.kmCost)
	amounts.Price(&in.Customers[0].Stocks[0].ShortageCost, n.shortage)
	return in, amounts.Apply(in)
}

func TestTheScaleHasTheFewestDecimalsThatFit(t *testing.T) {
	for _, c := range []struct {
		kmCost, shortage, km string
		demand               int64
		want                 planner.Scale
		routeCost, rounded   string
	}{
		{"2", "250", "133", 1, planner.Scale{}, "266", ""},
		{"1.35", "250", "133", 1, planner.Scale{Money: 2}, "179.55", ""},
		{"1.35", "0.125", "133.4", 1, planner.Scale{Money: 3, Distance: 1}, "180.09", ""},
		{"1", "250", "2500.126", 1, planner.Scale{Money: 2, Distance: 2}, "2500.13", ""},
		{"1.333333", "25000", "100.25", 1, planner.Scale{Money: 4, Distance: 1}, "133.6999", ""},
		{"1.35", "90000000", "100", 1, planner.Scale{Money: 1}, "140", "the price 1.35 counts as 1.4"},
		{"1.35", "1000000", "100", 500_000_000, planner.Scale{Money: 1}, "140", "the price 1.35 counts as 1.4"},
	} {
		in, rounding := network{decimal("10"), decimal("1"), decimal(c.kmCost), decimal(c.shortage), decimal(c.km), c.demand}.build()
		cost := Money(in.Scale, in.RouteCost(planner.Route{Stops: make([]planner.Stop, 1)})).String()
		if in.Scale != c.want || cost != c.routeCost || !strings.HasPrefix(rounding.Amount, c.rounded) || (rounding.Amount == "") != (c.rounded == "") {
			t.Errorf("%+v gives %+v, a route of %s and %+v", c, in.Scale, cost, rounding)
		}
	}
}

func TestWhatIsValidInWholeNumbersStaysValidWithDecimals(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	draw := func(digits int) events.Decimal {
		return events.NewDecimal(1+random.Int64N(int64(math.Pow10(1+random.IntN(digits)))), random.IntN(events.MaxDecimals+1))
	}
	for range 3000 {
		n := network{draw(9), draw(9), draw(6), draw(9), draw(6), random.Int64N(1e6)}
		in, rounding := n.build()
		if err := in.Validate(); err != nil {
			t.Fatalf("%+v gives %+v: %v", n, in.Scale, err)
		}
		off := max(math.Abs(PricePerKm(in.Scale, in.KmCost).Float()/n.kmCost.Float()-1), math.Abs(Length(in.Scale, in.TruckLength).Float()/n.truck.Float()-1))
		if off > tolerance && rounding.Amount == "" {
			t.Fatalf("%+v was rounded by %v in silence", n, off)
		}
	}
}

func TestWholeUnitsKeepTheRunningTotal(t *testing.T) {
	var remainder events.Decimal
	var total int64
	for day := int64(1); day <= 50; day++ {
		if total += WholeUnits(decimal("0.4"), &remainder); total != (4*day+5)/10 {
			t.Fatalf("%d after %d days", total, day)
		}
	}
}

func TestMoneyText(t *testing.T) {
	for want, got := range map[string]string{
		"12": MoneyText(decimal("12"), ""), "12.50": MoneyText(decimal("12.5"), ""), "12.00 EUR": MoneyText(decimal("12"), "EUR"),
		"-0.13 PLN": MoneyText(decimal("-0.134"), "PLN"),
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
