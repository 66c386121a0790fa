package registry

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"unicode/utf8"

	"github.com/twmb/avro"

	"github.com/backhaul/backhaul/events"
)

func avroToJSON(schema *avro.Schema, payload []byte) ([]byte, error) {
	if len(payload) > events.MaxBytes {
		return nil, fmt.Errorf("it has %d bytes, the limit is %d", len(payload), events.MaxBytes)
	}
	var record map[string]any
	rest, err := schema.Decode(payload, &record)
	if err != nil {
		return nil, err
	} else if len(rest) > 0 {
		return nil, fmt.Errorf("%d bytes are left over", len(rest))
	}
	converted, err := jsonValue(record)
	if err != nil {
		return nil, err
	}
	fields, _ := converted.(map[string]any)
	flattenEnvelope(fields)
	return json.Marshal(fields)
}

// flattenEnvelope turns a whole CloudEvent in Avro into the JSON format. The CloudEvents Avro format
// keeps the attributes in a map, and the data may be JSON text.
func flattenEnvelope(fields map[string]any) {
	if attributes, ok := fields["attribute"].(map[string]any); ok {
		delete(fields, "attribute")
		maps.Copy(fields, attributes)
	}
	if fields["specversion"] == nil {
		return
	}
	delete(fields, "datacontenttype")
	if text, ok := fields["data"].(string); ok && json.Valid([]byte(text)) {
		fields["data"] = json.RawMessage(text)
	}
}

// jsonValue prepares a decoded value for json.Marshal. Dates and timestamps need nothing, since they
// are written in RFC 3339, which events accept for both.
func jsonValue(value any) (_ any, err error) {
	switch value := value.(type) {
	case map[string]any:
		// Avro has no absent fields, so null stands for one.
		maps.DeleteFunc(value, func(_ string, field any) bool { return field == nil })
		for name, field := range value {
			if value[name], err = jsonValue(field); err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
		}
	case []any:
		for i, item := range value {
			if value[i], err = jsonValue(item); err != nil {
				return nil, fmt.Errorf("item %d: %w", i, err)
			}
		}
	case []byte:
		// Binary fields that Backhaul does not read must not spoil the event.
		if utf8.Valid(value) {
			return string(value), nil
		}
	case string:
		if !utf8.ValidString(value) {
			return nil, errors.New("the text is not UTF-8")
		}
	case [16]byte:
		return fmt.Sprintf("%x-%x-%x-%x-%x", value[:4], value[4:6], value[6:8], value[8:10], value[10:]), nil
	case *big.Rat:
		digits, _ := value.FloatPrec()
		return json.Number(value.FloatString(digits)), nil
	}
	return value, nil
}
