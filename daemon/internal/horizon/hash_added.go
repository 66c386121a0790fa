package horizon

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"sync"

	"github.com/backhaul/backhaul/planner"
)

// originalFields are those that Hash encodes by hand. The lists must never change.
var originalFields = map[reflect.Type][]string{
	reflect.TypeFor[planner.Instance](): {
		"Days", "MaxStops", "TruckLength", "TruckCost", "StopCost", "KmCost", "HoursPerDay",
		"Commodities", "Depots", "Customers", "Km", "Hours",
	},
	reflect.TypeFor[planner.Commodity](): {"Code", "Length"},
	reflect.TypeFor[planner.Site]():      {"Code", "Latitude", "Longitude", "Stocks", "Closed"},
	reflect.TypeFor[planner.Stock]():     {"Used", "Initial", "ExcessCost", "ShortageCost", "Flow", "Limit", "Arrivals"},
}

// addedFields encodes, with their paths, the fields of a struct that came after the first release.
// It leaves out zero values and empty slices, so a new field changes no hash until it is used.
func (e *encoding) addedFields(path string, value reflect.Value) {
	original := originalFields[value.Type()]
	for _, field := range fieldsByName(value.Type()) {
		inner := value.FieldByIndex(field.Index)
		switch {
		case !slices.Contains(original, field.Name):
			e.addedValue(path+"."+field.Name, inner)
		case inner.Kind() == reflect.Slice && inner.Type().Elem().Kind() == reflect.Struct:
			for i := range inner.Len() {
				e.addedFields(fmt.Sprintf("%s.%s[%d]", path, field.Name, i), inner.Index(i))
			}
		}
	}
}

// fieldsByName keeps the hash independent of the order in which fields are declared.
func fieldsByName(structure reflect.Type) []reflect.StructField {
	fields, known := sortedFields.Load(structure)
	if !known {
		fields = slices.SortedFunc(structure.Fields(), func(a, b reflect.StructField) int { return strings.Compare(a.Name, b.Name) })
		sortedFields.Store(structure, fields)
	}
	return fields.([]reflect.StructField)
}

// sortedFields saves sorting the fields of each of many thousand stocks.
var sortedFields sync.Map

func (e *encoding) addedValue(path string, value reflect.Value) {
	switch kind := value.Kind(); {
	case value.IsZero() || kind == reflect.Slice && value.Len() == 0:
	case value.Type() == reflect.TypeFor[[]planner.Target]():
		e.text(path)
		e.targets(value.Interface().([]planner.Target))
	case kind == reflect.Struct:
		e.addedFields(path, value)
	case kind == reflect.Pointer:
		e.text(path)
		e.addedValue(path, value.Elem())
	case kind == reflect.Slice || kind == reflect.Array:
		e.text(path)
		e.whole(int64(value.Len()))
		for i := range value.Len() {
			e.addedValue(fmt.Sprintf("%s[%d]", path, i), value.Index(i))
		}
	default:
		e.text(path)
		e.scalar(value)
	}
}

// targets are too many to be given a path each.
func (e *encoding) targets(targets []planner.Target) {
	e.whole(int64(len(targets)))
	for _, target := range targets {
		e.whole(int64(target.Day), target.Level)
		e.real(target.Below)
		e.real(target.Above)
	}
}

func (e *encoding) scalar(value reflect.Value) {
	switch {
	case value.CanInt():
		e.whole(value.Int())
	case value.CanUint():
		e.whole(int64(value.Uint()))
	case value.CanFloat():
		e.real(value.Float())
	case value.Kind() == reflect.Bool:
		e.truth(value.Bool())
	case value.Kind() == reflect.String:
		e.text(value.String())
	default:
		panic(fmt.Sprintf("an instance cannot be hashed with a field of type %s", value.Type()))
	}
}
