package events

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// MaxDecimals is how many decimals a Decimal holds.
const MaxDecimals = 6

const million = 1_000_000

// Decimal is an exact number with up to six decimals. Equal numbers compare equal with ==, and the
// zero value is 0. In JSON it is a number.
//
// A price, length, distance or forecast that is an integer field has a Decimal beside it, as KmCost has
// ExactKmCost. The integer holds the nearest whole number, and the Decimal is zero unless the value
// has decimals. Split gives both, and Or reads them:
//
//	tariff.KmCost, tariff.ExactKmCost = price.Split()
//	price = tariff.ExactKmCost.Or(tariff.KmCost)
type Decimal struct {
	// floor is the number rounded down, so that millionths is never negative.
	floor      int64
	millionths int32
}

var powersOfTen = [MaxDecimals + 1]int64{1, 10, 100, 1000, 10_000, 100_000, million}

// NewDecimal returns an integer with its last few digits, at most MaxDecimals, taken as decimals:
// NewDecimal(135, 2) is 1.35.
func NewDecimal(digits int64, decimals int) Decimal {
	unit := powersOfTen[decimals]
	return carry(digits/unit, digits%unit*powersOfTen[MaxDecimals-decimals])
}

func carry(whole, millionths int64) Decimal {
	whole, millionths = whole+millionths/million, millionths%million
	if millionths < 0 {
		whole, millionths = whole-1, millionths+million
	}
	return Decimal{whole, int32(millionths)}
}

// ParseDecimal reads a number as JSON writes it. It drops decimals after the sixth, so that six
// lengths of 13.6/6 still fit in 13.6. The noise of floating point is removed first, so that
// 0.7999999999999999 is 0.8.
func ParseDecimal(text string) (Decimal, error) {
	if _, fraction, _ := strings.Cut(text, "."); len(fraction) <= MaxDecimals {
		if d, ok := parsePlain(text); ok {
			return d, nil
		}
	}
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsNaN(number) {
		return Decimal{}, fmt.Errorf("%.40q is not a number", text)
	}
	const trustedDigits = 15
	number, _ = strconv.ParseFloat(strconv.FormatFloat(number, 'g', trustedDigits, 64), 64)
	d, ok := parsePlain(strconv.FormatFloat(number, 'f', MaxDecimals+3, 64))
	if !ok {
		return d, fmt.Errorf("%.40s is out of range", text)
	}
	return d, nil
}

// parsePlain reads digits with an optional minus and point.
func parsePlain(text string) (Decimal, bool) {
	unsigned, negative := strings.CutPrefix(text, "-")
	whole, fraction, _ := strings.Cut(unsigned, ".")
	floor, wholeErr := strconv.ParseUint(whole, 10, 63)
	millionths, fractionErr := strconv.ParseUint((fraction + "000000")[:MaxDecimals], 10, 31)
	if wholeErr != nil || fractionErr != nil {
		return Decimal{}, false
	}
	d := Decimal{int64(floor), int32(millionths)}
	if negative {
		d = Decimal{}.Sub(d)
	}
	return d, true
}

// Add returns d + other.
func (d Decimal) Add(other Decimal) Decimal {
	return carry(d.floor+other.floor, int64(d.millionths+other.millionths))
}

// Sub returns d - other.
func (d Decimal) Sub(other Decimal) Decimal {
	return carry(d.floor-other.floor, int64(d.millionths-other.millionths))
}

// Compare returns -1, 0 or 1 as d is less than, equal to or greater than other.
func (d Decimal) Compare(other Decimal) int {
	return cmp.Or(cmp.Compare(d.floor, other.floor), cmp.Compare(d.millionths, other.millionths))
}

// Equal is ==. Libraries that compare values field by field look for it.
func (d Decimal) Equal(other Decimal) bool { return d == other }

// Decimals returns how many decimals it takes to write the number.
func (d Decimal) Decimals() int {
	decimals := 0
	for int64(d.millionths)%powersOfTen[MaxDecimals-decimals] != 0 {
		decimals++
	}
	return decimals
}

// Digits undoes NewDecimal: 1.35 has the digits 135 at two decimals, and 14 at one. Halves round up.
func (d Decimal) Digits(decimals int) int64 {
	step := powersOfTen[MaxDecimals-decimals]
	return d.floor*powersOfTen[decimals] + (int64(d.millionths)+step/2)/step
}

// Float returns the number in floating point.
func (d Decimal) Float() float64 {
	if d.millionths == 0 {
		return float64(d.floor)
	}
	return (float64(float64(d.floor)*million) + float64(d.millionths)) / million // The conversion forbids fusing, which differs by processor.
}

// Split returns the values for an integer field and for the Decimal beside it.
func (d Decimal) Split() (whole int64, exact Decimal) {
	if d.millionths == 0 {
		return d.floor, Decimal{}
	}
	return d.Digits(0), d
}

// Or returns d, or the whole number if d is zero.
func (d Decimal) Or(whole int64) Decimal { return cmp.Or(d, Decimal{floor: whole}) }

// String writes the number with no more decimals than it needs.
func (d Decimal) String() string {
	switch {
	case d.millionths == 0:
		return strconv.FormatInt(d.floor, 10)
	case d.floor < 0:
		return "-" + Decimal{}.Sub(d).String()
	}
	return strings.TrimRight(fmt.Sprintf("%d.%06d", d.floor, d.millionths), "0")
}

// MarshalJSON writes a JSON number.
func (d Decimal) MarshalJSON() ([]byte, error) { return []byte(d.String()), nil }

// UnmarshalJSON is ParseDecimal.
func (d *Decimal) UnmarshalJSON(raw []byte) (err error) {
	if string(raw) != "null" {
		*d, err = ParseDecimal(string(raw))
	}
	return err
}

// GobEncode lets encoding/gob store the number.
func (d Decimal) GobEncode() ([]byte, error) {
	return binary.AppendVarint(binary.BigEndian.AppendUint32(nil, uint32(d.millionths)), d.floor), nil
}

// GobDecode undoes GobEncode.
func (d *Decimal) GobDecode(data []byte) error {
	if len(data) <= 4 {
		return errors.New("a decimal is cut short")
	}
	floor, _ := binary.Varint(data[4:])
	*d = carry(floor, int64(binary.BigEndian.Uint32(data)))
	return nil
}

// SplitDecimals is Split for a list. The exact list is nil if all the numbers are whole, and has all
// of them otherwise.
func SplitDecimals[T int32 | int64](numbers []Decimal) (whole []T, exact []Decimal) {
	whole = make([]T, len(numbers))
	for i, number := range numbers {
		whole[i] = T(number.Digits(0))
		if number.millionths != 0 {
			exact = numbers
		}
	}
	return whole, exact
}

// decimalAt reads an entry of the lists that SplitDecimals gave.
func decimalAt[T int32 | int64](whole []T, exact []Decimal, i int) Decimal {
	if i < len(exact) {
		return exact[i]
	}
	return Decimal{floor: int64(whole[i])}
}
