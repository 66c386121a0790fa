package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/backhaul/backhaul/adapters/files/internal/xlsx"
)

// maxRowBytes holds a row of the largest distance matrix several times over.
const maxRowBytes = 1 << 20

// OpenCSV reads delimited text row by row, in constant memory. It calls open again for each look ahead.
func OpenCSV(name string, open func() (io.Reader, error), options Options, faults *Faults) (*Table, error) {
	start := func() (*csvRows, error) {
		source, err := open()
		if err != nil {
			return nil, err
		}
		return newCSVRows(source, options.Encoding)
	}
	rows, err := start()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return &Table{
		Name: name, Separator: byte(rows.records.Comma), options: options, faults: faults, rows: rows,
		start: func() (rowSource, error) { return start() },
	}, nil
}

type csvRows struct {
	records *csv.Reader
	limit   *rowLimit
}

func newCSVRows(source io.Reader, encoding string) (*csvRows, error) {
	text, head, err := Decode(source, encoding)
	if err != nil {
		return nil, err
	}
	separator, limit := detectSeparator(head), &rowLimit{source: text}
	records := csv.NewReader(limit)
	records.Comma, records.FieldsPerRecord = rune(separator), -1
	records.ReuseRecord, records.LazyQuotes = true, true
	// Trimming is slow, and matters only before a quote; it would also swallow empty cells between tabs.
	records.TrimLeadingSpace = separator != '\t' && bytes.Contains(head, []byte{separator, ' '})
	return &csvRows{records, limit}, nil
}

func (r *csvRows) Next() (xlsx.Row, error) {
	r.limit.used = 0
	cells, err := r.records.Read()
	if err != nil {
		return xlsx.Row{}, err
	}
	line, _ := r.records.FieldPos(0)
	return xlsx.Row{Number: line, Texts: cells}, nil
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
