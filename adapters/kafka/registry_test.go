package kafka

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math/big"
	"net/http"
	"net/http/httptest"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/twmb/avro"
	"github.com/twmb/franz-go/pkg/kgo"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/kafkatest"
	"github.com/backhaul/backhaul/internal/must"
)

const (
	countSchema = `{"type":"record","name":"erp.Count","fields":[{"name":"site","type":"string"},{"name":"commodity","type":"string"},
		{"name":"date","type":{"type":"int","logicalType":"date"}},{"name":"quantity","type":"long"},{"name":"note","type":["null","string"]}]}`
	eventSchema = `{"type":"record","name":"erp.Event","fields":[{"name":"specversion","type":"string"},{"name":"id","type":"string"},
		{"name":"source","type":"string"},{"name":"type","type":"string"},{"name":"time","type":{"type":"long","logicalType":"timestamp-millis"}},
		{"name":"data","type":"erp.Count"}]}`
	attributesSchema = `{"type":"record","name":"Event","fields":[{"name":"attribute","type":{"type":"map","values":["null","int","string"]}},
		{"name":"data","type":["null","bytes"]}]}`
	decimalSchema = `{"type":"record","name":"Count","fields":[{"name":"site","type":"string"},{"name":"commodity","type":"string"},
		{"name":"date","type":"string"},{"name":"quantity","type":{"type":"bytes","logicalType":"decimal","precision":9,"scale":3}}]}`
	endlessSchema = `{"type":"record","name":"List","fields":[{"name":"items","type":{"type":"array","items":"null"}}]}`

	countJSON = `{"site":"A","commodity":"x","date":"2027-01-04","quantity":3}`
	// countAvro is countJSON, encoded by hand from the Avro specification.
	countAvro = "\x02A\x02x\xac\xc5\x02\x06\x00"
	eventJSON = `{"specversion":"1.0","id":"1","source":"erp","type":"backhaul.inventory.v1","time":"2027-01-04T06:00:00Z","data":` + countJSON + `}`
)

// fakeRegistry answers as the Schema Registry's REST reference describes.
type fakeRegistry struct {
	*httptest.Server
	requests atomic.Int32
	// outage is the status of every answer, unless it is zero.
	outage atomic.Int32
}

func newFakeRegistry(t *testing.T) *fakeRegistry {
	type object = map[string]any
	answers := map[string]object{
		"/schemas/ids/1": {"schema": countSchema},
		"/schemas/ids/2": {"schema": eventSchema, "references": []object{{"name": "erp.Count", "subject": "count", "version": 4}}},
		"/schemas/ids/3": {"schema": attributesSchema, "schemaType": "AVRO"},
		"/schemas/ids/4": {"schema": `{"type":"object"}`, "schemaType": "JSON"},
		"/schemas/ids/5": {"schema": `syntax = "proto3";`, "schemaType": "PROTOBUF"},
		"/schemas/ids/6": {"schema": decimalSchema},
		"/schemas/ids/7": {"schema": endlessSchema},
		"/schemas/guids/30313233-3435-3637-3839-616263646566": {"schema": countSchema},
		"/subjects/count/versions/4":                          {"subject": "count", "id": 1, "version": 4, "schema": countSchema},
	}
	registry := &fakeRegistry{}
	registry.Server = httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		registry.requests.Add(1)
		w.Header().Set("Content-Type", "application/vnd.schemaregistry.v1+json")
		switch user, secret, _ := r.BasicAuth(); {
		case registry.outage.Load() != 0:
			http.Error(w, "try later", int(registry.outage.Load()))
		case user != "planner" || secret != password:
			http.Error(w, `{"error_code":401,"message":"Unauthorized"}`, http.StatusUnauthorized)
		case answers[r.URL.Path] == nil:
			http.Error(w, `{"error_code":40403,"message":"Schema not found"}`, http.StatusNotFound)
		default:
			_ = json.NewEncoder(w).Encode(answers[r.URL.Path])
		}
	}))
	t.Cleanup(registry.Close)
	return registry
}

func (f *fakeRegistry) configure(settings Settings) Settings {
	settings.RegistryURL, settings.RegistryUsername, settings.RegistryPassword = f.URL, "planner", password
	return settings
}

func framed(id uint32, payload string) []byte {
	return append(binary.BigEndian.AppendUint32([]byte{0}, id), payload...)
}

func encodeAvro(value map[string]any, schemas ...string) string {
	var types avro.SchemaCache
	var schema *avro.Schema
	for _, text := range schemas {
		schema = must.Get(types.Parse(text))
	}
	return string(must.Get(schema.Encode(value)))
}

func inBinaryMode(value []byte, more ...string) wire.Record {
	record := wire.Record{Value: value}
	for pair := range slices.Chunk(append(more,
		"ce_specversion", "1.0", "ce_id", "1", "ce_source", "erp", "ce_type", events.TypeInventory, "ce_time", "2027-01-04T06:00:00Z"), 2) {
		record.Headers = append(record.Headers, wire.Header{Key: pair[0], Value: []byte(pair[1])})
	}
	return record
}

func TestFramedRecordsGiveTheSameEventAsPlainJSON(t *testing.T) {
	registry, want := newFakeRegistry(t), must.Get(events.Decode([]byte(eventJSON)))
	link := &Link{schemas: must.Get(registry.configure(Settings{}).registry())}
	attributes := map[string]any{"specversion": "1.0", "id": "1", "source": "erp", "type": events.TypeInventory, "time": want.Time.Format(time.RFC3339)}
	whole := map[string]any{
		"specversion": "1.0", "id": "1", "source": "erp", "type": events.TypeInventory, "time": want.Time,
		"data": map[string]any{"site": "A", "commodity": "x", "date": want.Time.Truncate(24 * time.Hour), "quantity": 3, "note": nil},
	}
	decimal := map[string]any{"site": "A", "commodity": "x", "date": "2027-01-04", "quantity": big.NewRat(3, 1)}
	records := map[string]wire.Record{
		"JSON Schema, whole event": {Value: framed(4, eventJSON)},
		"JSON Schema, data":        inBinaryMode(framed(4, countJSON)),
		"Avro, data":               inBinaryMode(framed(1, countAvro), "content-type", "application/avro"),
		"Avro, id in a header":     inBinaryMode([]byte(countAvro), "__value_schema_id", "\x010123456789abcdef"),
		"Avro, decimal":            inBinaryMode(framed(6, encodeAvro(decimal, decimalSchema))),
		"Avro, with a reference":   {Value: framed(2, encodeAvro(whole, countSchema, eventSchema))},
		"CloudEvents' Avro format": {Value: framed(3, encodeAvro(map[string]any{"attribute": attributes, "data": []byte(countJSON)}, attributesSchema))},
	}
	for range 2 {
		for name, record := range records {
			input := must.Get(link.inputOf(t.Context(), record))
			if got, err := events.Decode(input.Data); err != nil || input.Fault != "" || !reflect.DeepEqual(got, want) {
				t.Errorf("%s: %s%s gave %v", name, input.Fault, input.Data, err)
			}
		}
	}
	if got := registry.requests.Load(); got != 6 {
		t.Errorf("five Avro schemas and one reference took %d requests", got)
	}
}

func TestUnreadableFramedRecordsGetTheirReason(t *testing.T) {
	link := &Link{schemas: must.Get(newFakeRegistry(t).configure(Settings{}).registry())}
	for mention, value := range map[string][]byte{
		"does not know schema 99":        framed(99, countAvro),
		"does not fit its Avro schema 1": framed(1, countAvro[:5]),
		"left over":                      framed(1, countAvro+"more"),
		"site: the text is not UTF-8":    framed(1, "\x02\xff"+countAvro[2:]),
		"not a well-formed JSON object":  framed(4, `{"cut`),
		"PROTOBUF":                       framed(5, "\x00\x08\x01"),
		"does not fit its Avro schema 7": framed(7, "\xfe\xff\xff\xff\x07\x00"),
	} {
		if input := must.Get(link.inputOf(t.Context(), inBinaryMode(value))); !strings.Contains(input.Fault, mention) {
			t.Errorf("got the fault %q, want a mention of %q", input.Fault, mention)
		}
	}
	link.schemas = must.Get(Settings{}.registry())
	if input := must.Get(link.inputOf(t.Context(), inBinaryMode(framed(1, countAvro)))); !strings.Contains(input.Fault, "kafka.schema_registry.url") {
		t.Errorf("Avro with no registry gave the fault %q", input.Fault)
	}
	if input := must.Get(link.inputOf(t.Context(), wire.Record{Value: framed(4, eventJSON)})); string(input.Data) != eventJSON {
		t.Errorf("JSON with no registry gave %+v", input)
	}
}

func TestRecordsWaitWhileTheRegistryIsDown(t *testing.T) {
	t.Parallel()
	registry, r := newFakeRegistry(t), newRig(t)
	r.settings = registry.configure(r.settings)
	cluster.CreateTopic(t, r.input(), 1)
	kafkatest.Produce(t, r.producer(), &kgo.Record{Value: framed(1, countAvro)})
	registry.outage.Store(http.StatusServiceUnavailable)
	r.start()
	for _, status := range []int32{http.StatusNotFound, http.StatusUnauthorized, 0} {
		before := registry.requests.Load()
		eventually(t, func() error {
			if registry.requests.Load() == before {
				return fmt.Errorf("the registry is not asked again")
			}
			return nil
		})
		registry.outage.Store(status)
	}
	r.expect(`{"commodity":"x","date":"2027-01-04T00:00:00Z","quantity":3,"site":"A"}`)
	if rejected := r.stored("rejected"); len(rejected) > 0 {
		t.Errorf("rejected: %q", rejected)
	}
}
