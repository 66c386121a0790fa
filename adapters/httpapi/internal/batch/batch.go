// Package batch cuts a text into the JSON events that it holds, without judging them.
package batch

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Event is the text of one event, good or bad.
type Event struct {
	// Line is where it starts, from 1.
	Line int
	Text []byte
}

// ErrTooMany means that a text holds more events than the caller takes.
var ErrTooMany = errors.New("too many events")

// Split reads a JSON array, JSON Lines, or indented objects one after the other, in UTF-8 or with a
// byte-order mark. Outside an array, a broken event does not harm its neighbours.
func Split(text []byte, most int) ([]Event, error) {
	text, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), text)
	if err != nil {
		return nil, err
	}
	if !bytes.Contains(text, []byte("\n")) {
		text = bytes.ReplaceAll(text, []byte("\r"), []byte("\n"))
	}
	first, rest, _ := bytes.Cut(bytes.TrimSpace(text), []byte("\n"))
	if bytes.HasPrefix(first, []byte("[")) && (len(rest) == 0 || !json.Valid(first)) {
		return splitArray(text, most)
	}
	return splitLines(text, most)
}

func splitArray(text []byte, most int) ([]Event, error) {
	// Unlike a Decoder, Unmarshal gives the place of an error in the whole text.
	if syntax, ok := errors.AsType[*json.SyntaxError](json.Unmarshal(text, new(struct{}))); ok {
		return nil, fmt.Errorf("line %d: the array of events is not valid JSON: %w", 1+newlines(text[:syntax.Offset]), syntax)
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	if _, err := decoder.Token(); err != nil {
		return nil, err
	}
	var found []Event
	for line, counted := 1, 0; decoder.More(); {
		var raw json.RawMessage
		if err := decoder.Decode(&raw); err != nil {
			return nil, err
		}
		start := int(decoder.InputOffset()) - len(raw)
		line, counted = line+newlines(text[counted:start]), start
		found = append(found, Event{line, raw})
		if len(found) > most {
			return nil, ErrTooMany
		}
	}
	return found, nil
}

func newlines(text []byte) int { return bytes.Count(text, []byte("\n")) }

func splitLines(text []byte, most int) ([]Event, error) {
	var found []Event
	number, offset := 0, 0
	unfinished := -1 // where the object starts that the next lines may continue
	for line := range bytes.Lines(text) {
		number, offset = number+1, offset+len(line)
		content := bytes.TrimSpace(line)
		if len(content) == 0 {
			continue
		}
		if unfinished >= 0 && !startsEvent(line, content) {
			found[len(found)-1].Text = bytes.TrimSpace(text[unfinished:offset])
			continue
		}
		found = append(found, Event{number, content})
		if len(found) > most {
			return nil, ErrTooMany
		}
		unfinished = -1
		if content[0] == '{' && !json.Valid(content) {
			unfinished = offset - len(line)
		}
	}
	return found, nil
}

// startsEvent tells a new event from an object nested in the one before.
func startsEvent(line, content []byte) bool {
	return line[0] == '{' || content[0] == '{' && bytes.Contains(content, []byte(`"specversion"`))
}
