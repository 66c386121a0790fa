package events

import (
	"encoding/json"
	"reflect"
)

// Optional is a field for which zero means something other than leaving it out. In JSON it is the plain value.
type Optional[T any] struct {
	Value T
	Given bool
}

// Some returns a value that is given.
func Some[T any](value T) Optional[T] { return Optional[T]{value, true} }

// Or returns the value if it is given, and else the fallback.
func (o Optional[T]) Or(fallback T) T {
	if o.Given {
		return o.Value
	}
	return fallback
}

// MarshalJSON writes the value, or null if there is none.
func (o Optional[T]) MarshalJSON() ([]byte, error) {
	if !o.Given {
		return []byte("null"), nil
	}
	return json.Marshal(o.Value)
}

// UnmarshalJSON undoes MarshalJSON.
func (o *Optional[T]) UnmarshalJSON(raw []byte) error {
	*o = Optional[T]{Given: string(raw) != "null"}
	return json.Unmarshal(raw, &o.Value)
}

// optional is a pointer to any Optional.
type optional interface {
	// give marks the value as given, and returns it to be set.
	give() reflect.Value
}

func (o *Optional[T]) give() reflect.Value {
	o.Given = true
	return reflect.ValueOf(&o.Value).Elem()
}
