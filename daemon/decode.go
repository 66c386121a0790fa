package daemon

import (
	"bytes"
	"errors"
	"runtime"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/backhaul/backhaul/events"
)

// decodeAll uses all cores, since decoding is most of the work of ingest.
func decodeAll(inputs []Input) ([]events.Event, []Receipt) {
	decoded, receipts := make([]events.Event, len(inputs)), make([]Receipt, len(inputs))
	share := len(inputs)/runtime.GOMAXPROCS(0) + 1
	var shares sync.WaitGroup
	for first := 0; first < len(inputs); first += share {
		shares.Go(func() {
			for i := first; i < min(first+share, len(inputs)); i++ {
				decoded[i], receipts[i] = decodeInput(inputs[i])
			}
		})
	}
	shares.Wait()
	return decoded, receipts
}

func decodeInput(input Input) (events.Event, Receipt) {
	event, err := events.Decode(input.Data)
	switch {
	case input.Fault != "":
		err = errors.New(input.Fault)
	case err != nil:
	case !event.IsInput():
		err = &events.FieldError{Field: "type", Problem: event.Type + " is given out by Backhaul, not taken in"}
	case hasBrokenEscape(event.Source+event.ID, input.Data):
		err = &events.FieldError{Field: "id", Problem: "it or the source holds an escape that is no Unicode character"}
	}
	receipt := Receipt{Outcome: Accepted, Source: clip(event.Source), ID: clip(event.ID), Type: clip(event.Type)}
	if err != nil {
		receipt.Outcome, receipt.Reason = Rejected, err.Error()
		if fault, ok := errors.AsType[*events.FieldError](err); ok {
			receipt.Field = fault.Field
		}
	}
	return event, receipt
}

// hasBrokenEscape reports whether decoding put U+FFFD into a name. It does so for every unpaired
// surrogate, so that different ids would collide.
func hasBrokenEscape(name string, raw []byte) bool {
	return strings.ContainsRune(name, utf8.RuneError) &&
		!bytes.Contains(raw, []byte("\uFFFD")) && !bytes.Contains(bytes.ToLower(raw), []byte(`\ufffd`))
}

func clip(text string) string { return text[:min(len(text), events.MaxIDBytes)] }
