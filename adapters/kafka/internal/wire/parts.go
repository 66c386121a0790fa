package wire

import (
	"crypto/sha256"
	"fmt"
	"slices"
)

const (
	// partHeader is "DIGEST OFFSET TOTAL": which value this is a piece of, and where it belongs.
	partHeader   = "backhaul_part"
	partFormat   = "%s %d %d"
	smallestPart = 512
	// assemblyBytes and assemblies bound what unfinished values may hold in one partition's reader.
	assemblyBytes = 128 << 20
	assemblies    = 256
)

type part struct {
	digest        string
	offset, total int
}

func digest(value []byte) string {
	sum := sha256.Sum256(value)
	return fmt.Sprintf("%x", sum[:16])
}

func partOf(record Record) (p part, ok bool) {
	header := record.Header(partHeader)
	if header == "" {
		return p, false
	}
	_, err := fmt.Sscanf(header, partFormat, &p.digest, &p.offset, &p.total)
	return p, err == nil && p.offset >= 0
}

// Unfinished reports whether the record is a part that others must follow.
func (r Record) Unfinished() bool {
	p, ok := partOf(r)
	return ok && p.offset+len(r.Value) < p.total
}

func (r Record) withoutPartHeader() []Header {
	return slices.DeleteFunc(slices.Clone(r.Headers), func(h Header) bool { return h.Key == partHeader })
}

// halve cuts a record, or a part of one, into two parts.
func halve(record Record) []Record {
	p, ok := partOf(record)
	if !ok {
		p = part{digest: digest(record.Value), total: len(record.Value)}
	}
	piece := func(from, to int) Record {
		header := Header{Key: partHeader, Value: fmt.Appendf(nil, partFormat, p.digest, p.offset+from, p.total)}
		return Record{Key: record.Key, Value: record.Value[from:to], Headers: append(record.withoutPartHeader(), header)}
	}
	middle := len(record.Value) / 2
	return []Record{piece(0, middle), piece(middle, len(record.Value))}
}

// assembler joins parts. They may be repeated, and mixed with those of other writers.
type assembler struct {
	values map[string][]byte
	held   int
}

// join replaces the last part of each value by the whole, and drops the other parts.
func (a *assembler) join(records []Record) []Record {
	whole := records[:0]
	for _, record := range records {
		if p, ok := partOf(record); ok {
			value, complete := a.add(p, record.Value)
			if !complete {
				continue
			}
			record.Value, record.Headers = value, record.withoutPartHeader()
		}
		whole = append(whole, record)
	}
	return whole
}

func (a *assembler) add(p part, piece []byte) (value []byte, complete bool) {
	if a.values == nil || a.held > assemblyBytes || len(a.values) > assemblies {
		a.values, a.held = map[string][]byte{}, 0
	}
	value = a.values[p.digest]
	if p.offset > len(value) || p.offset+len(piece) <= len(value) {
		return nil, false
	}
	piece = piece[len(value)-p.offset:]
	value = append(value, piece...)
	if len(value) < p.total {
		a.values[p.digest], a.held = value, a.held+len(piece)
		return nil, false
	}
	delete(a.values, p.digest)
	a.held -= len(value) - len(piece)
	return value, digest(value) == p.digest
}
