package wire

import (
	"context"
	"time"
)

// readTimeout is short, so that a broker that hangs is given up about when the cluster replaces it.
const readTimeout = 10 * time.Second

// GapError says that a Reader's place is gone from its partition.
type GapError struct {
	Reason string
	// Restart is the oldest place that there is.
	Restart Cursor
}

func (e *GapError) Error() string { return e.Reason }

// Reader reads one partition in steps, for a caller that must know when it has seen everything.
type Reader struct {
	client    *Client
	cursor    Cursor
	parts     assembler
	confirmed time.Time
}

// NewReader starts at a cursor. It does not connect.
func (c *Client) NewReader(cursor Cursor) *Reader { return &Reader{client: c, cursor: cursor} }

// ToEnd visits the unread records that the partition held when it was called, each with the place
// after it. After an error from visit, or a *GapError, the caller needs a new Reader.
func (r *Reader) ToEnd(ctx context.Context, visit func(Record, Cursor) error) error {
	trusted := time.Since(r.confirmed) < trustFor
	r.confirmed = time.Time{}
	end, err := r.findEnd(ctx, trusted)
	for err == nil && r.cursor.Next < end {
		err = r.readSome(ctx, visit)
	}
	if err == nil {
		r.confirmed = time.Now()
	}
	return err
}

func (r *Reader) findEnd(ctx context.Context, trusted bool) (int64, error) {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	span, err := r.client.Span(ctx, r.cursor.Topic, r.cursor.Partition)
	if err != nil || trusted && span.Start <= r.cursor.Next && r.cursor.Next <= span.End {
		return span.End, err
	}
	step, err := r.client.confirm(ctx, r.cursor)
	if err == nil && step.Gap != "" {
		err = &GapError{step.Gap, step.Cursor}
	}
	return span.End, err
}

func (r *Reader) readSome(ctx context.Context, visit func(Record, Cursor) error) error {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	records, next, err := r.client.Fetch(ctx, r.cursor.Topic, r.cursor.Partition, r.cursor.Next, pollWait)
	if err != nil {
		return err
	}
	for _, record := range records {
		r.cursor = r.cursor.after(record)
		for _, whole := range r.parts.join([]Record{record}) {
			if err := visit(whole, r.cursor); err != nil {
				return err
			}
		}
	}
	r.cursor.Next = next
	return nil
}

func (c Cursor) after(record Record) Cursor {
	c.Next, c.Mark = record.Offset+1, mark(record)
	return c
}

// Last returns the last record of a partition, and the place after it. With none, both are zero.
func (c *Client) Last(ctx context.Context, topic string, partition int) (Record, Cursor, error) {
	ctx, cancel := context.WithTimeout(ctx, readTimeout)
	defer cancel()
	span, err := c.Span(ctx, topic, partition)
	if err != nil || span.Start == span.End {
		return Record{}, Cursor{}, err
	}
	records, _, err := c.Fetch(ctx, topic, partition, span.End-1, 0)
	if len(records) == 0 {
		return Record{}, Cursor{}, err
	}
	last := records[len(records)-1]
	return last, Cursor{Topic: topic, Partition: partition}.after(last), nil
}
