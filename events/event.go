// Package events is Backhaul's public contract: the CloudEvents 1.0 that it takes in and gives out.
package events

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"
	"time"
)

// Limits on one event. Later releases may raise them.
const (
	MaxBytes = 1 << 20
	MaxDepth = 16
	// MaxIDBytes bounds an event's id and its source.
	MaxIDBytes = 256
	// MaxCodeBytes bounds the codes of sites, commodities and vehicle types, and the ids of routes.
	MaxCodeBytes = 128
	// MaxSeriesDays bounds the days in one forecast.
	MaxSeriesDays = 400
	MaxQuantity   = 1_000_000_000
)

// Event is a CloudEvent. It marshals to the structured JSON mode.
type Event struct {
	SpecVersion string `json:"specversion"`
	ID          string `json:"id"`
	Source      string `json:"source"`
	Type        string `json:"type"`
	Subject     string `json:"subject,omitempty"`
	// Time is the producer's own clock. Of two statements about the same thing, the later one wins.
	Time            time.Time `json:"time"`
	DataContentType string    `json:"datacontenttype,omitempty"`
	// Data is never a pointer.
	Data Payload `json:"data"`
	// AuthID names who sent the event, as in the CloudEvents extension "Auth Context".
	AuthID string `json:"authid,omitempty"`
}

// Payload is the data of an event: one of the types in this package.
type Payload interface {
	// EventType returns the CloudEvents type that carries the payload.
	EventType() string
	subject() string
	check(*checker)
}

// New wraps a payload.
func New(source, id string, at time.Time, data Payload) Event {
	return Event{
		SpecVersion: "1.0", ID: id, Source: source, Type: data.EventType(), Subject: data.subject(),
		Time: at, DataContentType: "application/json", Data: data,
	}
}

// Validate reports the first field of a payload that is missing or out of range, as a *FieldError.
func Validate(data Payload) error {
	c := checker{checkExactFields(data)}
	data.check(&c)
	return c.err
}

// FieldError says what is wrong with an event.
type FieldError struct {
	// Field is a path such as "data.quantities[3]". It is empty if the event as a whole is at fault.
	Field   string
	Problem string
}

func (e *FieldError) Error() string {
	if e.Field == "" {
		return e.Problem
	}
	return e.Field + ": " + e.Problem
}

type envelope struct {
	SpecVersion     string          `json:"specversion"`
	ID              text            `json:"id"`
	Source          string          `json:"source"`
	Type            string          `json:"type"`
	Subject         string          `json:"subject"`
	Time            string          `json:"time"`
	DataContentType string          `json:"datacontenttype"`
	Data            json.RawMessage `json:"data"`
	DataBase64      string          `json:"data_base64"`
	AuthID          any             `json:"authid"`
}

// Decode reads and validates one event in the structured JSON mode. Its error is a *FieldError, and
// comes with whatever of the id, source and type could be read.
func Decode(raw []byte) (Event, error) {
	raw, err := cleanJSON(raw)
	if err != nil {
		return Event{}, err
	}
	var outer envelope
	if err = json.Unmarshal(raw, &outer); err != nil {
		err = describe("", err)
	}
	event := Event{
		SpecVersion: outer.SpecVersion, ID: string(outer.ID), Source: outer.Source, Subject: outer.Subject,
		Type: strings.ToLower(strings.TrimSpace(outer.Type)), DataContentType: outer.DataContentType,
	}
	event.AuthID, _ = outer.AuthID.(string)
	if err != nil && (outer.SpecVersion != "" || !lacksEnvelope(raw)) {
		return event, err
	}
	if event.Time, err = outer.check(); err != nil {
		return event, err
	}
	data, err := outer.payload(event.Type)
	if err == nil {
		err = Validate(data)
	}
	if err == nil {
		event.Data = data
	}
	return event, err
}

// lacksEnvelope tells bare data, whose own "id" or "type" may be of any kind, from a malformed event.
func lacksEnvelope(raw []byte) bool {
	return json.Valid(raw) && !bytes.Contains(bytes.ToLower(raw), []byte(`"specversion"`))
}

// UnmarshalJSON is Decode.
func (e *Event) UnmarshalJSON(raw []byte) (err error) {
	*e, err = Decode(raw)
	return err
}

func (e *envelope) check() (time.Time, error) {
	var c checker
	if e.SpecVersion == "" {
		c.fail("specversion", "is missing, so this is JSON without the CloudEvents envelope: put it under \"data\" beside "+
			"specversion, id, source, type and time, or give those five as CloudEvents headers")
	} else if e.SpecVersion != "1.0" {
		c.fail("specversion", "is %.20q, it must be \"1.0\"", e.SpecVersion)
	}
	c.name("id", string(e.ID), MaxIDBytes)
	c.name("source", e.Source, MaxIDBytes)
	if e.DataContentType != "" && !strings.Contains(strings.ToLower(e.DataContentType), "json") {
		c.fail("datacontenttype", "is %.60q, only JSON is read", e.DataContentType)
	}
	at, err := parseTime(e.Time)
	switch {
	case e.Time == "":
		c.fail("time", "is missing; it decides which of two statements is the newer")
	case err != nil || at.Year() < firstYear || at.Year() > lastYear:
		c.fail("time", "is %.40q, not a time with a zone such as 2027-01-04T06:00:00Z", e.Time)
	}
	return at.UTC(), c.err
}

func (e *envelope) payload(eventType string) (Payload, error) {
	decode, known := decoders[eventType]
	if !known {
		return nil, &FieldError{"type", fmt.Sprintf("%.80q is unknown; Backhaul takes %s", e.Type, strings.Join(InputTypes(), ", "))}
	}
	data := []byte(e.Data)
	if len(data) == 0 && e.DataBase64 != "" {
		decoded, err := base64.StdEncoding.DecodeString(e.DataBase64)
		if err != nil {
			return nil, &FieldError{"data_base64", err.Error()}
		}
		if data, err = cleanJSON(decoded); err != nil {
			return nil, &FieldError{"data", err.Error()}
		}
	}
	if !bytes.HasPrefix(data, []byte("{")) {
		return nil, &FieldError{"data", "must be a JSON object"}
	}
	return decode(data)
}

// Structured turns an event in a binary content mode into the structured mode, for Decode. The
// attributes come without their "ce_" or "ce-" prefix. Nothing is validated, and nothing is lost.
func Structured(attributes map[string]string, body []byte) []byte {
	fields := make(map[string]any, len(attributes)+1)
	for name, value := range attributes {
		fields[strings.ToLower(name)] = verbatim(value)
	}
	if json.Valid(body) {
		fields["data"] = json.RawMessage(body)
	} else {
		fields["data_base64"] = body
	}
	raw, err := json.Marshal(fields)
	if err != nil {
		return body
	}
	return raw
}
