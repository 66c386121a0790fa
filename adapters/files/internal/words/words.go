// Package words reads the text formats, whose lines alternate labels and numbers.
package words

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/sheet"
)

// maxLineBytes holds a site with the most days and commodities.
const maxLineBytes = 2 << 20

// isGap includes what a spreadsheet adds when it saves such a file as CSV.
var isGap = [256]bool{' ': true, '\t': true, '\r': true, ';': true, '"': true, 0x1a: true}

// Scanner is a cursor over lines and their words. It keeps the first error, after which Line is false
// and numbers read as zero.
type Scanner struct {
	name  string
	lines *bufio.Scanner
	rest  []byte
	line  int
	count int
	err   error
}

// NewScanner reads source, which messages call name.
func NewScanner(name string, source io.Reader) (*Scanner, error) {
	text, _, err := sheet.Decode(source, "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	lines := bufio.NewScanner(text)
	lines.Buffer(make([]byte, 64<<10), maxLineBytes)
	return &Scanner{name: name, lines: lines}, nil
}

// Line moves to the next line that has words. It fails if the current one has some left.
func (s *Scanner) Line() bool {
	if s.More() {
		s.Fail("%s follows the end of the record", sheet.Quote(string(s.word())))
	}
	for s.err == nil && s.lines.Scan() {
		s.rest, s.line, s.count = s.lines.Bytes(), s.line+1, 0
		for n := len(s.rest); n > 0 && (s.rest[n-1] == ',' || isGap[s.rest[n-1]]); n-- {
			s.rest = s.rest[:n-1]
		}
		if s.More() {
			return true
		}
	}
	if err := s.lines.Err(); s.err == nil && err != nil {
		if errors.Is(err, bufio.ErrTooLong) {
			err = errors.New("the line is longer than 2 MB")
		}
		s.err = fmt.Errorf("%s, line %d: %w", s.name, s.line+1, err)
	}
	return false
}

// Need moves to the next line, and fails if the file ends where what should come.
func (s *Scanner) Need(what string) bool {
	if !s.Line() && s.err == nil {
		s.err = fmt.Errorf("%s ends after line %d, where %s should follow", s.name, s.line, what)
	}
	return s.err == nil
}

// More reports whether the line has another word.
func (s *Scanner) More() bool {
	for len(s.rest) > 0 && isGap[s.rest[0]] {
		s.rest = s.rest[1:]
	}
	return s.err == nil && len(s.rest) > 0
}

func (s *Scanner) word() []byte {
	s.count++
	if !s.More() {
		return nil
	}
	end := 1
	for end < len(s.rest) && !isGap[s.rest[end]] {
		end++
	}
	word := s.rest[:end]
	s.rest = s.rest[end:]
	return word
}

// At reports whether the next word is label, without taking it.
func (s *Scanner) At(label string) bool {
	rest, count := s.rest, s.count
	word := s.word()
	s.rest, s.count = rest, count
	return bytes.EqualFold(word, []byte(label))
}

// Label takes the next word, which must be label in any letter case.
func (s *Scanner) Label(label string) {
	if word := s.word(); string(word) != label && !bytes.EqualFold(word, []byte(label)) {
		s.unexpected(strconv.Quote(label), word)
	}
}

// Whole takes a label and its whole number, which must be from lowest to highest.
func (s *Scanner) Whole(label string, lowest, highest int64) int64 {
	s.Label(label)
	return s.Value(label, lowest, highest)
}

// Index takes a label and its number, which must be below count.
func (s *Scanner) Index(label string, count int) int { return int(s.Whole(label, 0, int64(count)-1)) }

// Exactly takes a label and its number, which must be want.
func (s *Scanner) Exactly(label string, want int) { s.Whole(label, int64(want), int64(want)) }

// Value takes a whole number that belongs to an earlier label.
func (s *Scanner) Value(label string, lowest, highest int64) int64 {
	word := s.word()
	value, ok := sheet.Digits(word)
	if !ok {
		number, err := strconv.ParseFloat(string(word), 64)
		if err != nil || number != math.Trunc(number) || math.Abs(number) > 1e15 {
			s.unexpected("a whole number for "+strconv.Quote(label), word)
			return 0
		}
		value = int64(number)
	}
	switch {
	case value >= lowest && value <= highest:
		return value
	case lowest == highest:
		s.Fail("%q is %d, expected %d", label, value, lowest)
	default:
		s.Fail("%q is %d, allowed are %d to %d", label, value, lowest, highest)
	}
	return 0
}

// Degrees takes a coordinate.
func (s *Scanner) Degrees() float64 {
	word := s.word()
	value, err := strconv.ParseFloat(strings.Replace(string(word), ",", ".", 1), 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		s.unexpected("a coordinate", word)
		return 0
	}
	return value
}

// Real takes a number that may have decimals, which must be from lowest to highest.
func (s *Scanner) Real(label string, lowest, highest float64) float64 {
	word := s.word()
	value, err := strconv.ParseFloat(strings.Replace(string(word), ",", ".", 1), 64)
	if inRange := value >= lowest && value <= highest; err != nil || !inRange {
		s.unexpected(fmt.Sprintf("a number from %g to %g for %q", lowest, highest, label), word)
		return 0
	}
	return value
}

func (s *Scanner) unexpected(want string, word []byte) {
	if word == nil {
		s.Fail("expected %s, but the line ends", want)
	} else {
		s.Fail("expected %s, found %s", want, sheet.Quote(string(word)))
	}
}

// Fail records an error at the last word taken.
func (s *Scanner) Fail(format string, args ...any) {
	if s.err == nil {
		s.err = fmt.Errorf("%s, line %d, word %d: %s", s.name, s.line, s.count, fmt.Sprintf(format, args...))
	}
}

// Err returns the first error.
func (s *Scanner) Err() error { return s.err }
