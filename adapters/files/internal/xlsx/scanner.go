package xlsx

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strconv"
	"strings"
)

// maxTokenBytes keeps one tag with millions of attributes from filling the memory.
const maxTokenBytes = 1 << 20

// scanner is a cursor over the elements of an XML part. It ignores namespaces, and keeps the first error.
type scanner struct {
	source  *tokenLimit
	decoder *xml.Decoder
	// name and attributes are those of the element that began last.
	name       string
	attributes []xml.Attr
	err        error
}

func newScanner(content []byte) *scanner {
	source := &tokenLimit{content: content}
	return &scanner{source: source, decoder: xml.NewDecoder(source)}
}

// token returns nil at the end, and after an error.
func (x *scanner) token() xml.Token {
	if x.err != nil {
		return nil
	}
	x.source.tokenStart = x.source.offset
	token, err := x.decoder.RawToken()
	switch {
	case errors.Is(err, errTooLarge):
		x.err = err
	case err != nil && !errors.Is(err, io.EOF):
		x.err = damaged(err)
	}
	return token
}

// nextStart moves to the next element that begins before the named one ends.
func (x *scanner) nextStart(within string) bool {
	for {
		switch token := x.token().(type) {
		case xml.StartElement:
			x.name, x.attributes = token.Name.Local, token.Attr
			return true
		case xml.EndElement:
			if token.Name.Local == within {
				return false
			}
		case nil:
			return false
		}
	}
}

func (x *scanner) attribute(name string) string {
	for _, attribute := range x.attributes {
		if attribute.Name.Local == name {
			return attribute.Value
		}
	}
	return ""
}

func (x *scanner) flag(name string) bool {
	return x.attribute(name) == "1" || x.attribute(name) == "true"
}

// number returns 0 for an attribute that is absent or is no count.
func (x *scanner) number(name string) int {
	text := x.attribute(name)
	if text == "" {
		return 0
	}
	number, err := strconv.Atoi(text)
	if err != nil {
		return 0
	}
	return max(0, number)
}

// text returns the content of the current element, which has no elements inside it.
func (x *scanner) text() string {
	var text strings.Builder
	for {
		switch token := x.token().(type) {
		case xml.CharData:
			text.Write(token)
		case xml.EndElement, nil:
			return text.String()
		}
	}
}

// escapedCharacter matches how a workbook writes control characters, as in _x000D_.
var escapedCharacter = regexp.MustCompile(`_x[0-9A-Fa-f]{4}_`)

// richText joins the runs of the current element, without their phonetic guides.
func (x *scanner) richText() string {
	var text strings.Builder
	for within := x.name; x.nextStart(within); {
		switch x.name {
		case "t":
			text.WriteString(x.text())
		case "rPh":
			x.skip()
		}
	}
	if !strings.Contains(text.String(), "_x") {
		return text.String()
	}
	return escapedCharacter.ReplaceAllStringFunc(text.String(), func(escape string) string {
		code, _ := strconv.ParseUint(escape[2:6], 16, 16) // The pattern allows only digits.
		return string(rune(code))
	})
}

// skip moves past the end of the current element.
func (x *scanner) skip() {
	within := x.name
	for more := true; more; {
		more = x.nextStart(within)
	}
}

// tokenLimit hands out bytes until one token has taken too many.
type tokenLimit struct {
	content            []byte
	offset, tokenStart int
}

func (l *tokenLimit) ReadByte() (byte, error) {
	switch {
	case l.offset == len(l.content):
		return 0, io.EOF
	case l.offset-l.tokenStart > maxTokenBytes:
		return 0, errTooLarge
	}
	l.offset++
	return l.content[l.offset-1], nil
}

// Read is only there for xml.NewDecoder, which uses ReadByte.
func (l *tokenLimit) Read([]byte) (int, error) { return 0, errors.ErrUnsupported }
