package daemon

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"
	"unicode/utf8"

	"github.com/backhaul/backhaul/daemon/internal/follower"
	"github.com/backhaul/backhaul/store"
)

const longestLogLine = 1 << 30

// Log is a journal that can be read from its start, more than once: a *store.Store, or ReadLog's result.
type Log interface {
	Scan(after, through uint64, visit func(store.Record) error) error
}

type logHeader struct {
	Position uint64    `json:"position"`
	Hash     string    `json:"hash"`
	Time     time.Time `json:"time"`
	Kind     string    `json:"kind"`
	Source   string    `json:"source,omitempty"`
	ID       string    `json:"id,omitempty"`
	// Bytes holds data that cannot stand in a line as it is.
	Bytes []byte `json:"data_base64,omitempty"`
}

// ExportLog writes a journal as JSON Lines, with each record's data byte for byte.
func ExportLog(ctx context.Context, log Log, w io.Writer) error {
	out := bufio.NewWriter(w)
	err := log.Scan(0, follower.End, func(record store.Record) error {
		header := logHeader{record.Seq, record.Hash.String(), record.Time, record.Kind, record.Source, record.ID, nil}
		data := record.Data
		if !json.Valid(data) || !utf8.Valid(data) || bytes.ContainsAny(data, "\r\n") || len(bytes.TrimSpace(data)) < len(data) {
			header.Bytes = data
		}
		line, err := json.Marshal(header)
		if err != nil {
			return err
		}
		if header.Bytes == nil {
			line = fmt.Appendf(line[:len(line)-1], `,"data":%s}`, data)
		}
		_, err = out.Write(append(line, '\n'))
		return errors.Join(err, ctx.Err())
	})
	return errors.Join(err, out.Flush())
}

// ReadLog reads what ExportLog wrote, and checks its chain as it goes.
func ReadLog(lines io.ReadSeeker) Log { return exportedLog{lines} }

type exportedLog struct{ lines io.ReadSeeker }

func (l exportedLog) Scan(after, through uint64, visit func(store.Record) error) error {
	if _, err := l.lines.Seek(0, io.SeekStart); err != nil {
		return err
	}
	scanner := bufio.NewScanner(l.lines)
	scanner.Buffer(nil, longestLogLine)
	var head store.Position
	for number := 1; head.Seq < through && scanner.Scan(); number++ {
		line := bytes.TrimSpace(bytes.TrimPrefix(scanner.Bytes(), []byte("\ufeff")))
		if len(line) == 0 {
			continue
		}
		record, err := parseLogLine(head, line)
		if err != nil {
			return fmt.Errorf("%w: record %d (line %d) %w", store.ErrDamaged, head.Seq+1, number, err)
		}
		head = record.Position
		if head.Seq > after {
			if err := visit(record); err != nil {
				return err
			}
		}
	}
	return scanner.Err()
}

func parseLogLine(previous store.Position, line []byte) (store.Record, error) {
	var parsed struct {
		logHeader
		Data json.RawMessage `json:"data"`
	}
	if err := json.Unmarshal(line, &parsed); err != nil {
		return store.Record{}, fmt.Errorf("is unreadable: %w", err)
	}
	entry := store.Entry{Kind: parsed.Kind, Source: parsed.Source, ID: parsed.ID, Data: append(parsed.Bytes, parsed.Data...)}
	record := store.Record{Entry: entry, Position: previous.Then(entry, parsed.Time), Time: parsed.Time}
	switch {
	case parsed.Position != record.Seq:
		return record, fmt.Errorf("is missing: the line holds record %d", parsed.Position)
	case parsed.Hash != record.Hash.String():
		return record, errors.New("does not match its hash")
	}
	return record, nil
}
