package events

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
)

// An input has one number in JSON where Go has an integer field and an exact field beside it. Decode
// fills both from that number, and these methods write it. A new field needs none of this, as it can
// simply be a Decimal.

// MarshalJSON writes the exact prices and length.
func (t Tariff) MarshalJSON() ([]byte, error) { return marshalExact(t) }

// MarshalJSON writes the exact length.
func (m Commodity) MarshalJSON() ([]byte, error) { return marshalExact(m) }

// MarshalJSON writes the exact prices.
func (u Usage) MarshalJSON() ([]byte, error) { return marshalExact(u) }

// MarshalJSON writes the exact distances.
func (l Lanes) MarshalJSON() ([]byte, error) { return marshalExact(l) }

// MarshalJSON writes the exact quantities.
func (d Demand) MarshalJSON() ([]byte, error) { return marshalExact(d) }

// MarshalJSON writes the exact quantities.
func (r Release) MarshalJSON() ([]byte, error) { return marshalExact(r) }

// MarshalJSON writes the exact quantities.
func (l Limit) MarshalJSON() ([]byte, error) { return marshalExact(l) }

func marshalExact(data Payload) ([]byte, error) {
	structure, text := reflect.ValueOf(data), []byte("{")
	for _, f := range fieldsOf(structure.Type()) {
		value := structure.Field(f.index)
		if f.exact != 0 && !isEmpty(structure.Field(f.exact)) {
			if err := checkRounding(f.name, value, structure.Field(f.exact)); err != nil {
				return nil, err
			}
			value = structure.Field(f.exact)
		}
		if !f.required && isEmpty(value) {
			continue
		}
		encoded, err := json.Marshal(value.Interface())
		if err != nil {
			return nil, err
		}
		if len(text) > 1 {
			text = append(text, ',')
		}
		text = fmt.Appendf(text, "%q:%s", f.name, encoded)
	}
	return append(text, '}'), nil
}

func isEmpty(value reflect.Value) bool {
	return value.IsZero() || value.Kind() == reflect.Slice && value.Len() == 0
}

// checkExactFields catches a program that has set only one field of a pair.
func checkExactFields(data Payload) error {
	structure := reflect.Indirect(reflect.ValueOf(data))
	for _, f := range fieldsOf(structure.Type()) {
		if f.exact == 0 || isEmpty(structure.Field(f.exact)) {
			continue
		}
		if err := checkRounding(f.name, structure.Field(f.index), structure.Field(f.exact)); err != nil {
			return err
		}
	}
	return nil
}

func checkRounding(name string, whole, exact reflect.Value) error {
	rounded := reflect.New(whole.Type()).Elem()
	setRounded(rounded, exact)
	if !reflect.DeepEqual(rounded.Interface(), whole.Interface()) {
		return &FieldError{"data." + name, "differs from its exact value: set both fields, as Decimal.Split gives them"}
	}
	return nil
}

// setRounded fills an integer field from the exact field beside it, and reports whether that lost anything.
func setRounded(whole, exact reflect.Value) (hasDecimals bool) {
	if number, single := reflect.TypeAssert[Decimal](exact); single {
		whole.SetInt(number.Digits(0))
		return number.millionths != 0
	}
	numbers, _ := reflect.TypeAssert[[]Decimal](exact)
	whole.Set(reflect.MakeSlice(whole.Type(), len(numbers), len(numbers)))
	for i, number := range numbers {
		whole.Index(i).SetInt(number.Digits(0))
	}
	return slices.ContainsFunc(numbers, func(number Decimal) bool { return number.millionths != 0 })
}
