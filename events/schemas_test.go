package events

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v3"
)

// eachSchema visits every type that Decode knows with its schema and the schema's example.
func eachSchema(t *testing.T, visit func(t *testing.T, schema *jsonschema.Schema, example map[string]any, event Event)) {
	compiler := jsonschema.NewCompiler()
	compiler.AssertFormat()
	if found, _ := filepath.Glob("schemas/backhaul.*"); len(found) != len(decoders) {
		t.Errorf("%d schemas for %d types", len(found), len(decoders))
	}
	for eventType := range decoders {
		t.Run(eventType, func(t *testing.T) {
			schema, err := compiler.Compile("schemas/" + eventType + ".json")
			if err != nil {
				t.Fatal(err)
			}
			example := schema.Examples[0].(map[string]any)
			raw, _ := json.Marshal(example)
			event, err := Decode(raw)
			if err != nil || event.Type != eventType || schema.Validate(example) != nil {
				t.Fatalf("the example gives %s, %v; the schema says %v", event.Type, err, schema.Validate(example))
			}
			visit(t, schema, example, event)
		})
	}
}

func TestSchemasListTheFieldsOfTheirTypes(t *testing.T) {
	eachSchema(t, func(t *testing.T, schema *jsonschema.Schema, _ map[string]any, event Event) {
		compareFields(t, schema.Properties["data"], reflect.TypeOf(event.Data))
		raw, _ := json.Marshal(New(event.Source, event.ID, event.Time, event.Data))
		written, _ := jsonschema.UnmarshalJSON(bytes.NewReader(raw))
		if err := schema.Validate(written); err != nil {
			t.Errorf("as written by New: %v", err)
		}
	})
}

func compareFields(t *testing.T, schema *jsonschema.Schema, goType reflect.Type) {
	for schema.Ref != nil || schema.AllOf != nil {
		schema = cmp.Or(append([]*jsonschema.Schema{schema.Ref}, schema.AllOf...)...)
	}
	if items, isList := schema.Items.(*jsonschema.Schema); isList {
		compareFields(t, items, goType.Elem())
	}
	if goType.Kind() != reflect.Struct || goType == reflect.TypeFor[Decimal]() || reflect.PointerTo(goType).Implements(reflect.TypeFor[optional]()) {
		return
	}
	fields := slices.DeleteFunc(slices.Collect(goType.Fields()), func(field reflect.StructField) bool { return field.Tag.Get("json") == "-" })
	if len(schema.Properties) != len(fields) {
		t.Errorf("%s has %d fields, its schema %d", goType, len(fields), len(schema.Properties))
	}
	for _, field := range fields {
		name, _, optional := strings.Cut(field.Tag.Get("json"), ",")
		switch property := schema.Properties[name]; {
		case property == nil:
			t.Errorf("the schema lacks %s.%s", goType, name)
		case !optional && !slices.Contains(schema.Required, name):
			t.Errorf("the schema does not require %s.%s", goType, name)
		default:
			compareFields(t, property, field.Type)
		}
	}
}

// Decode is more tolerant of spellings than the schemas, but never less, and has the same ranges.
func TestSchemasAgreeWithDecodeOnInputs(t *testing.T) {
	var numbers []any
	for _, edge := range []int{-180, -90, 0, 10, 64, 90, 100, 180, maxCO2PerKm, maxLane, MaxQuantity} {
		numbers = append(numbers, json.Number(fmt.Sprint(edge-1)), json.Number(fmt.Sprint(edge)), json.Number(fmt.Sprint(edge+1)))
	}
	others := []any{"", " x", "a\tb", "x", strings.Repeat("x", MaxCodeBytes+1), strings.Repeat("x", maxNoteBytes+1), true, []any{}, json.Number("0.5")}
	eachSchema(t, func(t *testing.T, schema *jsonschema.Schema, example map[string]any, event Event) {
		if !event.IsInput() {
			return
		}
		judge := func(exactly bool) {
			raw, _ := json.Marshal(example)
			_, err := Decode(raw)
			if valid := schema.Validate(example) == nil; valid && err != nil || exactly && !valid && err == nil {
				t.Errorf("valid by the schema: %v; Decode: %v; %.400s", valid, err, raw)
			}
		}
		eachPlace(example, func(old any, set func(any)) {
			if _, isNumber := old.(json.Number); isNumber {
				for _, number := range numbers {
					set(number)
					judge(true)
				}
			}
			for _, other := range others {
				set(other)
				judge(false)
			}
		})
		example["data"].(map[string]any)["unheard_of"] = true
		judge(true)
	})
}

// eachPlace lets visit replace each value in a document, and restores it afterwards.
func eachPlace(document any, visit func(old any, set func(any))) {
	try := func(old any, set func(any)) {
		visit(old, set)
		set(old)
		eachPlace(old, visit)
	}
	switch node := document.(type) {
	case map[string]any:
		for key, old := range maps.Clone(node) {
			try(old, func(value any) { node[key] = value })
		}
	case []any:
		for i, old := range node {
			try(old, func(value any) { node[i] = value })
		}
	}
}

func TestAsyncAPIPutsEveryTypeOnItsChannel(t *testing.T) {
	var api struct {
		Channels map[string]struct {
			Messages map[string]struct{ Payload map[string]string }
		}
	}
	text, _ := os.ReadFile("asyncapi.yaml")
	if err := yaml.Unmarshal(text, &api); err != nil {
		t.Fatal(err)
	}
	for eventType := range decoders {
		channel := "plans"
		if slices.Contains(InputTypes(), eventType) {
			channel = "events"
		}
		if got := api.Channels[channel].Messages[eventType].Payload["$ref"]; got != "schemas/"+eventType+".json" {
			t.Errorf("%s on %s refers to %q", eventType, channel, got)
		}
	}
	if listed := len(api.Channels["events"].Messages) + len(api.Channels["plans"].Messages); listed != len(decoders) {
		t.Errorf("%d messages for %d types", listed, len(decoders))
	}
}
