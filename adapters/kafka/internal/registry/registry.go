// Package registry turns Kafka records that a Schema Registry's serializer wrote into plain JSON.
package registry

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync"
	"time"

	"github.com/twmb/avro"
	"github.com/twmb/franz-go/pkg/sr"

	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
)

const (
	// schemaHeader holds the frame when a serializer keeps it out of the value.
	schemaHeader = "__value_schema_id"
	// A schema that is missing or unusable is asked for again after faultKept.
	faultKept     = time.Minute
	cachedSchemas = 1000
)

// Fault says why a record can never be read. Any other error means that the registry did not answer.
type Fault string

func (f Fault) Error() string { return string(f) }

func faultf(format string, args ...any) error { return Fault(fmt.Sprintf(format, args...)) }

// Registry is safe for concurrent use. Its zero value has no server, and reads only records in JSON.
type Registry struct {
	client *sr.Client

	mutex   sync.Mutex
	schemas map[schemaID]lookup
}

// schemaID has either a number or a GUID.
type schemaID struct {
	number int
	guid   string
}

func (id schemaID) String() string {
	if id.guid != "" {
		return "schema " + id.guid
	}
	return fmt.Sprint("schema ", id.number)
}

type lookup struct {
	schema *avro.Schema
	fault  error
	at     time.Time
}

// New checks the address. It does not connect.
func New(client *http.Client, address, username, password string) (*Registry, error) {
	parsed, err := url.Parse(address)
	if err != nil || parsed.Host == "" || parsed.User != nil || parsed.Scheme != "http" && parsed.Scheme != "https" {
		return nil, errors.New("the url must be like https://registry.example.com, with no password in it")
	}
	options := []sr.ClientOpt{sr.URLs(address), sr.HTTPClient(client), sr.UserAgent("backhaul")}
	if username != "" {
		options = append(options, sr.BasicAuth(username, password))
	}
	api, err := sr.NewClient(options...)
	return &Registry{client: api}, err
}

// JSON returns a framed record's value as JSON. For a record with no frame, framed is false.
func (r *Registry) JSON(ctx context.Context, record wire.Record) (value []byte, framed bool, err error) {
	id, payload, framed := cutFrame(record)
	// A payload in JSON needs no schema, so it is read even while the registry is down.
	if !framed || len(payload) > 0 && payload[0] == '{' && json.Valid(payload) {
		return payload, framed, nil
	}
	schema, err := r.schema(ctx, id)
	if err != nil {
		return nil, true, err
	}
	value, err = avroToJSON(schema, payload)
	if err != nil {
		return nil, true, faultf("the record does not fit its Avro %s: %.300v", id, err)
	}
	return value, true, nil
}

func cutFrame(record wire.Record) (id schemaID, payload []byte, framed bool) {
	var format sr.ConfluentHeader
	var err error
	if frame := record.Header(schemaHeader); frame != "" {
		id.number, id.guid, _, err = format.DecodeIDOrGUID([]byte(frame))
		return id, record.Value, err == nil
	}
	id.number, payload, err = format.DecodeID(record.Value)
	return id, payload, err == nil
}

func (r *Registry) schema(ctx context.Context, id schemaID) (*avro.Schema, error) {
	if r.client == nil {
		return nil, faultf("the record names %s of a Schema Registry and is not JSON; to read Avro, set kafka.schema_registry.url", id)
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if known, ok := r.schemas[id]; ok && (known.fault == nil || time.Since(known.at) < faultKept) {
		return known.schema, known.fault
	}
	schema, err := r.fetch(ctx, id)
	if _, final := errors.AsType[Fault](err); err != nil && !final {
		return nil, fmt.Errorf("ask the Schema Registry for %s: %w", id, err)
	}
	if r.schemas == nil || len(r.schemas) >= cachedSchemas {
		r.schemas = map[schemaID]lookup{}
	}
	r.schemas[id] = lookup{schema, err, time.Now()}
	return schema, err
}

func (r *Registry) fetch(ctx context.Context, id schemaID) (*avro.Schema, error) {
	var found sr.SubjectSchema
	var err error
	if id.guid != "" {
		found, err = r.client.SchemaByGUID(ctx, id.guid)
	} else {
		found.Schema, err = r.client.SchemaByID(ctx, id.number)
	}
	switch {
	case isUnknown(err):
		return nil, faultf("the Schema Registry does not know %s", id)
	case err != nil:
		return nil, err
	case found.Type == sr.TypeJSON:
		return nil, faultf("%s is a JSON Schema, but the record is not a well-formed JSON object", id)
	case found.Type != sr.TypeAvro:
		return nil, faultf("%s is of type %s; Backhaul reads JSON Schema and Avro", id, found.Type)
	}
	return r.compile(ctx, id, found.Schema, &avro.SchemaCache{}, map[sr.SchemaReference]bool{})
}

// compile first adds the schemas that this one refers to.
func (r *Registry) compile(ctx context.Context, id schemaID, schema sr.Schema, types *avro.SchemaCache, seen map[sr.SchemaReference]bool) (*avro.Schema, error) {
	for _, reference := range schema.References {
		if seen[reference] {
			continue
		}
		seen[reference] = true
		// Old records may need a version that has been deleted since.
		found, err := r.client.SchemaByVersion(sr.WithParams(ctx, sr.ShowDeleted), reference.Subject, reference.Version)
		if isUnknown(err) {
			return nil, faultf("%s refers to version %d of %q, which the Schema Registry does not know", id, reference.Version, reference.Subject)
		} else if err != nil {
			return nil, err
		}
		if _, err := r.compile(ctx, id, found.Schema, types, seen); err != nil {
			return nil, err
		}
	}
	compiled, err := types.Parse(schema.Schema)
	if err != nil {
		return nil, faultf("%s is not valid Avro: %.300v", id, err)
	}
	return compiled, nil
}

// isUnknown goes by the registry's own error code. A bare 404 may come from a proxy or a wrong address,
// and must not make good events count as bad.
func isUnknown(err error) bool {
	answer, ok := errors.AsType[*sr.ResponseError](err)
	return ok && slices.Contains([]*sr.Error{sr.ErrSchemaNotFound, sr.ErrSubjectNotFound, sr.ErrVersionNotFound}, answer.SchemaError())
}
