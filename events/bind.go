package events

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// strict reads an input's data. It takes the spellings that exports produce (12.0 or "12" for 12, a
// number for a code, padded text, any letter case in names), but no unknown, missing or null value.
// Fields whose name starts with "x-" are the producer's own.
func strict[T Payload](raw []byte) (Payload, error) {
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.UseNumber()
	var tree any
	if err := decoder.Decode(&tree); err != nil {
		return nil, describe("data", err)
	}
	var data T
	if fault := bind(reflect.ValueOf(&data).Elem(), tree); fault != nil {
		return nil, fault.under("data")
	}
	return data, nil
}

func (e *FieldError) under(parent string) *FieldError {
	e.Field = parent + e.Field
	return e
}

func bind(target reflect.Value, value any) *FieldError {
	if field, isOptional := reflect.TypeAssert[optional](target.Addr()); isOptional {
		target = field.give()
	}
	switch kind := target.Kind(); {
	case kind == reflect.Struct && target.Type() != reflect.TypeFor[Decimal]():
		if object, ok := value.(map[string]any); ok {
			return bindObject(target, object)
		}
		return &FieldError{Problem: "must be an object"}
	case kind == reflect.Slice:
		list, ok := value.([]any)
		if !ok {
			return &FieldError{Problem: "must be a list"}
		}
		target.Set(reflect.MakeSlice(target.Type(), len(list), len(list)))
		for i, entry := range list {
			if fault := bind(target.Index(i), entry); fault != nil {
				return fault.under(fmt.Sprintf("[%d]", i))
			}
		}
		return nil
	default:
		if err := bindScalar(target, value); err != nil {
			return &FieldError{Problem: err.Error()}
		}
		return nil
	}
}

type field struct {
	name     string
	required bool
	index    int
	// exact is the index of the field that holds this one's decimals, or 0 if there is none.
	exact int
}

var fieldsByType sync.Map

func fieldsOf(structure reflect.Type) []field {
	if known, ok := fieldsByType.Load(structure); ok {
		return known.([]field) //nolint:forcetypeassert // nothing else is stored
	}
	var fields []field
	for declared := range structure.Fields() {
		name, _, optional := strings.Cut(declared.Tag.Get("json"), ",")
		if name == "-" {
			continue
		}
		f := field{name: name, required: !optional, index: declared.Index[0]}
		// An output's exact field has its own name in JSON, and is read like any other.
		if exact, found := structure.FieldByName("Exact" + declared.Name); found && exact.Tag.Get("json") == "-" {
			f.exact = exact.Index[0]
		}
		fields = append(fields, f)
	}
	fieldsByType.Store(structure, fields)
	return fields
}

func bindObject(target reflect.Value, object map[string]any) *FieldError {
	fields := fieldsOf(target.Type())
	if fault := respell(object, fields); fault != nil {
		return fault
	}
	for _, f := range fields {
		value := object[f.name]
		if value == nil && f.required {
			return &FieldError{"." + f.name, "is missing"}
		}
		if value == nil {
			continue
		}
		if fault := bindField(target, f, value); fault != nil {
			return fault.under("." + f.name)
		}
	}
	return nil
}

func bindField(target reflect.Value, f field, value any) *FieldError {
	if f.exact == 0 {
		return bind(target.Field(f.index), value)
	}
	exact := target.Field(f.exact)
	if fault := bind(exact, value); fault != nil {
		return fault
	}
	hasDecimals := setRounded(target.Field(f.index), exact)
	if !hasDecimals {
		exact.SetZero()
	}
	return nil
}

// respell files each value under its field's proper name.
func respell(object map[string]any, fields []field) *FieldError {
	proper := 0
	for _, f := range fields {
		if _, present := object[f.name]; present {
			proper++
		}
	}
	if proper == len(object) {
		return nil
	}
	bare := func(name string) string { return strings.ReplaceAll(strings.ToLower(strings.TrimSpace(name)), "_", "") }
	for _, name := range slices.Sorted(maps.Keys(object)) {
		i := slices.IndexFunc(fields, func(f field) bool { return bare(f.name) == bare(name) })
		switch {
		case strings.HasPrefix(bare(name), "x-"), i >= 0 && fields[i].name == name:
		case i < 0:
			known := make([]string, len(fields))
			for k, f := range fields {
				known[k] = f.name
			}
			return &FieldError{Problem: fmt.Sprintf("has the unknown field %.40q; known are %s", name, strings.Join(known, ", "))}
		case object[fields[i].name] != nil:
			return &FieldError{"." + fields[i].name, "is given twice"}
		default:
			object[fields[i].name] = object[name]
		}
	}
	return nil
}

func bindScalar(target reflect.Value, value any) error {
	var word string
	switch value := value.(type) {
	case string:
		word = strings.TrimSpace(value)
	case json.Number:
		word = string(value)
	case bool:
		word = strconv.FormatBool(value)
	default:
		return &FieldError{Problem: "must be a single value, not null, a list or an object"}
	}
	if date, ok := target.Addr().Interface().(*Date); ok {
		return date.UnmarshalText([]byte(word))
	}
	switch target.Kind() {
	case reflect.String:
		target.SetString(word)
	case reflect.Bool:
		truth, err := strconv.ParseBool(word)
		if err != nil {
			return fmt.Errorf("is %.40q, not true or false", word)
		}
		target.SetBool(truth)
	default:
		return bindNumber(target, word)
	}
	return nil
}

func bindNumber(target reflect.Value, word string) error {
	number, err := strconv.ParseFloat(word, 64)
	switch {
	case err != nil || math.IsNaN(number):
		return fmt.Errorf("is %.40q, not a number", word)
	case math.Abs(number) > math.MaxInt32:
		return fmt.Errorf("is %.40s, which is out of range", word)
	case target.CanFloat():
		target.SetFloat(number)
	case target.Kind() == reflect.Struct:
		exact, _ := reflect.TypeAssert[*Decimal](target.Addr())
		*exact, err = ParseDecimal(word)
		return err
	case number != math.Trunc(number):
		return fmt.Errorf("is %.40s, not a whole number", word)
	default:
		target.SetInt(int64(number))
	}
	return nil
}
