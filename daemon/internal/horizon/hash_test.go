package horizon

import (
	"bytes"
	"reflect"
	"testing"

	"github.com/backhaul/backhaul/planner"
)

// eachScalar visits every number, text and flag in a value. It gives nil pointers a target and empty
// slices an element on the way.
func eachScalar(t *testing.T, path string, value reflect.Value, visit func(string, reflect.Value)) {
	switch value.Kind() {
	case reflect.Struct:
		for field, inner := range value.Fields() {
			if field.Name == "FirstDate" {
				continue
			}
			if !field.IsExported() {
				t.Fatalf("%s.%s is unexported, so a cached cut would lose it", path, field.Name)
			}
			eachScalar(t, path+"."+field.Name, inner, visit)
		}
	case reflect.Pointer:
		if value.IsNil() {
			value.Set(reflect.New(value.Type().Elem()))
		}
		eachScalar(t, path, value.Elem(), visit)
	case reflect.Slice, reflect.Array:
		if value.Len() == 0 {
			value.Set(reflect.MakeSlice(value.Type(), 1, 1))
		}
		for i := range value.Len() {
			eachScalar(t, path, value.Index(i), visit)
		}
	default:
		visit(path, value)
	}
}

func change(t *testing.T, path string, value reflect.Value) {
	switch {
	case value.CanInt():
		value.SetInt(value.Int() - 1)
	case value.CanUint():
		value.SetUint(value.Uint() + 1)
	case value.CanFloat():
		value.SetFloat(value.Float() + 1)
	case value.Kind() == reflect.Bool:
		value.SetBool(!value.Bool())
	case value.Kind() == reflect.String:
		value.SetString(value.String() + "x")
	default:
		t.Fatalf("%s has the type %s, which the hash cannot encode", path, value.Type())
	}
}

func TestEveryFieldOfAnInstanceChangesItsHash(t *testing.T) {
	in := &planner.Instance{Days: 1, Km: matrix[int32](2, 0), Hours: matrix[float64](2, 0)}
	eachScalar(t, "Instance", reflect.ValueOf(in), func(string, reflect.Value) {})
	eachScalar(t, "Instance", reflect.ValueOf(in), func(path string, value reflect.Value) {
		before, original := Hash(in), value.Interface()
		defer value.Set(reflect.ValueOf(original))
		change(t, path, value)
		if Hash(in) == before {
			t.Errorf("%s is left out of the hash", path)
		}
	})
}

func TestAnAddedFieldIsEncodedOnlyOnceItIsUsed(t *testing.T) {
	type vehicle struct {
		Code   string
		Prices []float64
	}
	type added struct {
		Weight   int64
		Returns  bool
		Capacity *uint8
		Types    []int
		Vehicles []vehicle
	}
	encode := func(value added) []byte {
		var e encoding
		e.addedFields("", reflect.ValueOf(value))
		return e
	}
	if unused := encode(added{Types: []int{}}); len(unused) > 0 {
		t.Errorf("unused fields are encoded as %q", unused)
	}
	used := []added{
		{}, {Weight: 1}, {Returns: true}, {Capacity: new(uint8(0))}, {Capacity: new(uint8(1))}, {Types: []int{0}},
		{Types: []int{0, 1}}, {Types: []int{1, 0}}, {Vehicles: []vehicle{{}}}, {Vehicles: []vehicle{{Code: "a"}}},
		{Vehicles: []vehicle{{Prices: []float64{1}}}},
	}
	for i, a := range used {
		for _, b := range used[:i] {
			if bytes.Equal(encode(a), encode(b)) {
				t.Errorf("%+v and %+v are encoded alike", a, b)
			}
		}
	}
}
