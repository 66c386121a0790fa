package units

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/planner"
)

const (
	// MaxKm is the longest distance that the planner takes, in the steps of its scale.
	MaxKm = 1_000_000
	// metreDecimals is the finest scale of distances. The longest one still fits 32 bits in metres.
	metreDecimals = 3
	cents         = 2
	// tolerance is the share of a price or a length that rounding may take without being reported.
	tolerance = 0.001
)

// Metres returns a distance as Amounts.Apply expects it in Instance.Km.
func Metres(km events.Decimal) int32 { return int32(km.Digits(metreDecimals)) }

// Amounts collects the prices, lengths and weights of an instance that is being built, each with the field that
// it belongs in. No field can be filled before all are known, since they share one scale.
type Amounts struct {
	Currency                              string
	prices, pricesPerKm, lengths, weights amountList
	emissions                             []emission
	// leastMoney is the fewest decimals that money may have.
	leastMoney int
}

type amount struct {
	field *int64
	value events.Decimal
}

type emission struct {
	field      *float64
	gramsPerKm events.Decimal
}

type amountList []amount

// Price adds a price.
func (a *Amounts) Price(field *int64, value events.Decimal) { a.prices.add(field, value) }

// PricePerKm adds the price of a kilometre.
func (a *Amounts) PricePerKm(field *int64, value events.Decimal) { a.pricesPerKm.add(field, value) }

// Length adds a length.
func (a *Amounts) Length(field *int64, value events.Decimal) { a.lengths.add(field, value) }

// Weight adds a weight or a payload.
func (a *Amounts) Weight(field *int64, value events.Decimal) { a.weights.add(field, value) }

// CO2 adds a vehicle's grams a kilometre and the price of a tonne. A route's CO2 is rounded to the
// scale of money, so a price makes that cents at least.
func (a *Amounts) CO2(v *planner.Vehicle, gramsPerKm, price events.Decimal) {
	a.emissions = append(a.emissions, emission{&v.CO2PerKm, gramsPerKm})
	a.Price(&v.CO2Price, price)
	if price != (events.Decimal{}) {
		a.leastMoney = cents
	}
}

func (l *amountList) add(field *int64, value events.Decimal) {
	if value != (events.Decimal{}) {
		*l = append(*l, amount{field, value})
	}
}

// Rounding says what did not fit the planner's limits with all its decimals.
type Rounding struct {
	// Amount describes a price, a length or a weight that changed by more than a thousandth, if any did.
	Amount string
	// WholeKm says that distances lost all their decimals.
	WholeKm bool
}

// Apply chooses the fewest decimals that hold every amount, as far as the planner's limits allow, and
// fills in the fields and the scale. The instance must be complete otherwise, with Km in Metres.
// Whole numbers give the zero scale.
func (a *Amounts) Apply(in *planner.Instance) Rounding {
	distanceDecimals, farthest := measureDistances(in.Km)
	scale := &in.Scale
	*scale = planner.Scale{
		Currency: a.Currency,
		Length:   min(a.lengths.decimals(), room(a.lengths.largest(), planner.MaxQuantity)),
		Weight:   min(a.weights.decimals(), room(a.weights.largest(), planner.MaxQuantity)),
		Distance: min(distanceDecimals, room(farthest, MaxKm)),
	}
	scale.Money = min(max(a.leastMoney, a.prices.decimals(), a.pricesPerKm.decimals()+scale.Distance), a.roomForMoney(farthest))
	// A coarse price of a kilometre is wrong on every kilometre, so it keeps its first decimals before distances do.
	scale.Distance = max(0, min(scale.Distance, scale.Money-min(a.pricesPerKm.decimals(), metreDecimals)))
	scaleDistances(in.Km, scale.Distance)
	for _, e := range a.emissions {
		*e.field = e.gramsPerKm.Float() / math.Pow10(scale.Distance)
	}
	rounded := a.fill(*scale)
	// The planner also bounds quantities times prices.
	for scale.Money > scale.Distance && in.Validate() != nil {
		scale.Money--
		rounded = a.fill(*scale)
	}
	return Rounding{Amount: rounded, WholeKm: distanceDecimals > 0 && scale.Distance == 0}
}

// roomForMoney returns the most decimals that the largest prices can have.
func (a *Amounts) roomForMoney(farthest float64) int {
	dearest := max(a.prices.largest(), a.pricesPerKm.largest())
	// The price of changing a route follows from what routes cost, and is bounded like any other price.
	changePrice := 2 * (a.prices.largest() + a.pricesPerKm.largest()*farthest)
	return min(room(dearest, planner.MaxPrice), max(cents, room(changePrice, planner.MaxPrice)))
}

// fill returns what Rounding.Amount says.
func (a *Amounts) fill(scale planner.Scale) string {
	rounded := cmp.Or(a.lengths.fill(scale.Length, "length"), a.weights.fill(scale.Weight, "weight"),
		a.prices.fill(scale.Money, "price"), a.pricesPerKm.fill(scale.Money-scale.Distance, "price"))
	for _, size := range slices.Concat(a.lengths, a.weights) {
		*size.field = max(1, *size.field)
	}
	return rounded
}

// room returns the most decimals with which a value stays within a limit.
func room(value, limit float64) int {
	decimals := events.MaxDecimals
	for decimals > 0 && value*math.Pow10(decimals) > limit {
		decimals--
	}
	return decimals
}

func (l amountList) decimals() (most int) {
	for _, amount := range l {
		most = max(most, amount.value.Decimals())
	}
	return most
}

func (l amountList) largest() float64 {
	var largest events.Decimal
	for _, amount := range l {
		if amount.value.Compare(largest) > 0 {
			largest = amount.value
		}
	}
	return largest.Float()
}

func (l amountList) fill(decimals int, what string) (rounded string) {
	for _, amount := range l {
		*amount.field = amount.value.Digits(decimals)
		kept := events.NewDecimal(*amount.field, decimals)
		if kept != amount.value && rounded == "" && math.Abs(kept.Float()/amount.value.Float()-1) > tolerance {
			rounded = fmt.Sprintf("the %s %s counts as %s, since much larger %ss leave no room for its decimals", what, amount.value, kept, what)
		}
	}
	return rounded
}

// measureDistances returns the decimals that the distances need, and the longest in kilometres.
func measureDistances(metres [][]int32) (decimals int, farthest float64) {
	step, longest := int32(1000), int32(0)
	for _, row := range metres {
		for _, distance := range row {
			for longest = max(longest, distance); distance%step != 0; step /= 10 {
				decimals++
			}
		}
	}
	return decimals, float64(longest) / 1000
}

func scaleDistances(metres [][]int32, decimals int) {
	step := int32(math.Pow10(metreDecimals - decimals))
	for _, row := range metres {
		for i := range row {
			row[i] = (row[i] + step/2) / step
		}
	}
}
