package daemon

import (
	"bytes"
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// Decision is something that a person did to the plans.
type Decision struct {
	Position uint64    `json:"position"`
	Time     time.Time `json:"time"`
	// Action is edit, pin, unpin, cancel, retract, approve, or deadline for a proposal that went out by itself.
	Action string `json:"action"`
	// Subject is the id of the route, of the proposal, or of the first event that was retracted.
	Subject string `json:"subject"`
	// By is empty if no name is known.
	By string `json:"by,omitempty"`
}

// actionOf returns an empty action for an event that is no decision.
func actionOf(data events.Payload) (action, subject string) {
	switch data := data.(type) {
	case events.Edited:
		return "edit", data.Route
	case events.Cancelled:
		return "cancel", data.Route
	case events.Retraction:
		return "retract", data.IDs[0]
	case events.Pinned:
		if data.Unpin {
			return "unpin", data.Route
		}
		return "pin", data.Route
	}
	return "", ""
}

// nameSender writes the batch's sender into each of its decisions.
func (in *ingestion) nameSender() error {
	if in.batch.Sender == nil {
		return nil
	}
	in.batch.Inputs = slices.Clone(in.batch.Inputs)
	for i := range in.accepted() {
		event := &in.decoded[i]
		if action, _ := actionOf(event.Data); action == "" || event.AuthID == *in.batch.Sender {
			continue
		}
		event.AuthID = *in.batch.Sender
		named, err := withAuthID(in.batch.Inputs[i].Data, *event)
		if err != nil {
			return err
		}
		in.batch.Inputs[i].Data = named
	}
	return nil
}

// withAuthID keeps the attributes that Backhaul does not read, unless the text is JSON only once it is cleaned.
func withAuthID(text []byte, event events.Event) ([]byte, error) {
	var attributes map[string]json.RawMessage
	if json.Unmarshal(text, &attributes) != nil {
		return json.Marshal(event)
	}
	maps.DeleteFunc(attributes, func(name string, _ json.RawMessage) bool { return strings.EqualFold(name, "authid") })
	if event.AuthID != "" {
		attributes["authid"], _ = json.Marshal(event.AuthID) // A string always marshals.
	}
	return json.Marshal(attributes)
}

// decisionsBehind lists the decisions that a plan's predecessor had not seen, the earlier ones that still pin
// its trucks, and its approval.
func decisionsBehind(log Log, plan *record.Plan, then *state.State) (decisions []Decision, err error) {
	since, pins := then.Latest().Seen, map[uint64]bool{}
	first := since
	for _, truck := range plan.Trucks {
		if pin, holds := then.Reports[truck.ID].PinInForce(); holds {
			pins[pin.Position], first = true, min(first, pin.Position-1)
		}
	}
	err = log.Scan(first, plan.Run.Position, func(stored store.Record) error {
		if stored.Kind != KindEvent || stored.Seq <= since && !pins[stored.Seq] || !mayBeDecision(stored.Data) {
			return nil
		}
		event, err := events.Decode(stored.Data)
		if action, subject := actionOf(event.Data); action != "" {
			decisions = append(decisions, Decision{stored.Seq, stored.Time, action, subject, event.AuthID})
		}
		return err
	})
	if run := plan.Run; run.AtDeadline {
		decisions = append(decisions, Decision{plan.Position, plan.Published, "deadline", run.Approves, ""})
	} else if run.Approves != "" {
		decisions = append(decisions, Decision{plan.Position, plan.Published, "approve", run.Approves, run.ApprovedBy})
	}
	return decisions, err
}

// mayBeDecision saves decoding the forecasts.
func mayBeDecision(event []byte) bool {
	lowered := bytes.ToLower(event)
	return bytes.Contains(lowered, []byte("route")) || bytes.Contains(lowered, []byte("retraction"))
}
