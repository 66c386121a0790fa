package events

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// cleanJSON returns the text in UTF-8 without a byte-order mark, once it is known to be within limits.
func cleanJSON(raw []byte) ([]byte, error) {
	if len(raw) > MaxBytes {
		return nil, &FieldError{Problem: fmt.Sprintf("the event has %d bytes, the limit is %d", len(raw), MaxBytes)}
	}
	if len(raw) > 0 && raw[0] >= 0xEF {
		if decoded, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), raw); err == nil {
			raw = decoded
		}
	}
	raw = bytes.TrimSpace(raw)
	switch {
	case len(raw) == 0:
		return nil, &FieldError{Problem: "the event is empty"}
	case !utf8.Valid(raw):
		return nil, &FieldError{keyOfInvalidText(raw), "the event is not UTF-8 text"}
	case raw[0] != '{':
		return nil, &FieldError{Problem: fmt.Sprintf("the event is not a JSON object: it begins with %.20q", raw)}
	case tooDeep(raw):
		return nil, &FieldError{Problem: fmt.Sprintf("the event is nested more than %d levels deep", MaxDepth)}
	}
	return raw, nil
}

var lastKey = regexp.MustCompile(`"(\w{1,40})"\s*:\s*"(?:[^"\\]|\\.)*$`)

// keyOfInvalidText names the key whose string holds the first byte that is not UTF-8, if there is such a key.
func keyOfInvalidText(raw []byte) string {
	for at := 0; at < len(raw); {
		char, size := utf8.DecodeRune(raw[at:])
		if char == utf8.RuneError && size == 1 {
			raw = raw[:at]
		}
		at += size
	}
	if found := lastKey.FindSubmatch(raw); found != nil {
		return string(found[1])
	}
	return ""
}

// verbatim writes a JSON string and keeps any bytes that are not UTF-8, so that Decode refuses them.
// json.Marshal replaces them all by one character, which can make two ids the same.
func verbatim(value string) any {
	if utf8.ValidString(value) {
		return value
	}
	quoted := []byte{'"'}
	for _, b := range []byte(value) {
		if b < ' ' || b == '"' || b == '\\' {
			quoted = fmt.Appendf(quoted, `\u%04x`, b)
		} else {
			quoted = append(quoted, b)
		}
	}
	return json.RawMessage(append(quoted, '"'))
}

func tooDeep(raw []byte) bool {
	depth, quoted := 0, false
	for i := 0; i < len(raw) && depth <= MaxDepth; i++ {
		switch b := raw[i]; {
		case b == '"':
			quoted = !quoted
		case quoted && b == '\\':
			i++
		case quoted:
		case b == '{' || b == '[':
			depth++
		case b == '}' || b == ']':
			depth--
		}
	}
	return depth > MaxDepth
}

// text is a string that a producer may have written as a number.
type text string

func (t *text) UnmarshalJSON(raw []byte) error {
	if raw[0] >= '0' && raw[0] <= '9' {
		*t = text(raw)
		return nil
	}
	if json.Unmarshal(raw, (*string)(t)) != nil {
		return &FieldError{"id", "must be text"}
	}
	return nil
}

func open[T Payload](raw []byte) (Payload, error) {
	var data T
	if err := json.Unmarshal(raw, &data); err != nil {
		return nil, describe("data", err)
	}
	return data, nil
}

func describe(prefix string, err error) error {
	var (
		field    *FieldError
		syntax   *json.SyntaxError
		mismatch *json.UnmarshalTypeError
	)
	switch {
	case errors.As(err, &field):
		return field
	case errors.As(err, &syntax):
		return &FieldError{prefix, fmt.Sprintf("malformed JSON at byte %d: %v", syntax.Offset, syntax)}
	case errors.As(err, &mismatch):
		return &FieldError{strings.Trim(prefix+"."+mismatch.Field, "."), fmt.Sprintf("cannot be a JSON %.40s", mismatch.Value)}
	}
	return &FieldError{prefix, err.Error()}
}
