package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"
)

// maxRowBytes holds a row of the largest distance matrix several times over.
const maxRowBytes = 1 << 20

// OpenCSV reads delimited text row by row, in constant memory.
func OpenCSV(name string, source io.Reader, options Options) (*Table, error) {
	text, head, err := Decode(source, options.Encoding)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	separator := detectSeparator(head)
	limited := &rowLimit{source: text}
	records := csv.NewReader(limited)
	records.Comma, records.FieldsPerRecord = rune(separator), -1
	records.ReuseRecord, records.LazyQuotes = true, true
	// Trimming is slow, and matters only before a quote; it would also swallow empty cells between tabs.
	records.TrimLeadingSpace = separator != '\t' && bytes.Contains(head, []byte{separator, ' '})
	next := func() ([]string, int, error) {
		limited.used = 0
		cells, err := records.Read()
		if err != nil {
			return nil, 0, err
		}
		line, _ := records.FieldPos(0)
		return cells, line, nil
	}
	table := &Table{Name: name, options: options, next: next}
	table.decimalMark = func() byte { return markInUse(string(head), separator) }
	return table, nil
}

// rowLimit keeps a file without line ends, or with an unclosed quote, from filling the memory.
type rowLimit struct {
	source io.Reader
	used   int
}

func (r *rowLimit) Read(buffer []byte) (int, error) {
	if r.used > maxRowBytes {
		return 0, errors.New("the row is longer than 1 MB; is a quote left open?")
	}
	n, err := r.source.Read(buffer)
	r.used += n
	return n, err
}

// detectSeparator takes the candidate that splits the most lines alike. The comma loses ties,
// because it may be a decimal mark.
func detectSeparator(head []byte) byte {
	if len(head) > 4 && strings.EqualFold(string(head[:4]), "sep=") && strings.IndexByte("\t;|,", head[4]) >= 0 {
		return head[4]
	}
	best, bestLines := byte(','), 0
	for _, candidate := range []byte("\t;|,") {
		if bytes.IndexByte(head, candidate) < 0 {
			continue
		}
		if lines := linesSplitAlike(head, candidate); lines > bestLines {
			best, bestLines = candidate, lines
		}
	}
	return best
}

func linesSplitAlike(head []byte, separator byte) int {
	linesWith := map[int]int{}
	most, count, quoted := 0, 0, false
	for i, b := range head {
		if b == '"' {
			quoted = !quoted
		} else if b == separator && !quoted {
			count++
		}
		if count > 0 && (b == '\n' && !quoted || i == len(head)-1) {
			linesWith[count]++
			most, count = max(most, linesWith[count]), 0
		}
	}
	return most
}
