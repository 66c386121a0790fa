package wire

import (
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"sync"
	"time"

	kafkago "github.com/segmentio/kafka-go"
)

const (
	pollWait = time.Second
	// After a pause this long, the topic may have been replaced without any fetch failing.
	trustFor = 5 * time.Second
)

// Cursor is a reader's place in a partition.
type Cursor struct {
	Topic     string
	Partition int
	Next      int64
	// Mark is a fingerprint of the last record read. A recreated topic has another record there.
	Mark string
}

// Fetched is one step through a partition.
type Fetched struct {
	Records []Record
	// Cursor is the place after them.
	Cursor Cursor
	// Gap, if set, says which records before them are lost.
	Gap string
}

// Follow reads a partition from the cursor on, through any outage, until ctx ends or deliver returns
// false. The first step has no records: it confirms or corrects the cursor.
func (c *Client) Follow(ctx context.Context, cursor Cursor, deliver func(Fetched) bool) {
	backoff := Backoff{Log: c.Log, Activity: fmt.Sprintf("read %s/%d", cursor.Topic, cursor.Partition)}
	var parts assembler
	var confirmed time.Time
	for ctx.Err() == nil {
		var step Fetched
		var err error
		checking := time.Since(confirmed) > trustFor
		if checking {
			step, err = c.confirm(ctx, cursor)
		} else {
			step, err = c.advance(ctx, cursor)
		}
		if err != nil {
			confirmed = time.Time{}
			backoff.Failed(ctx, err)
			continue
		}
		if !checking {
			backoff.Succeeded()
		}
		changed := confirmed.IsZero() || step.Cursor != cursor
		cursor, confirmed = step.Cursor, time.Now()
		step.Records = parts.join(step.Records)
		if changed && !deliver(step) {
			return
		}
	}
}

func (c *Client) advance(ctx context.Context, cursor Cursor) (Fetched, error) {
	records, next, err := c.Fetch(ctx, cursor.Topic, cursor.Partition, cursor.Next, pollWait)
	cursor.Next = next
	if len(records) > 0 {
		cursor.Mark = mark(records[len(records)-1])
	}
	return Fetched{Records: records, Cursor: cursor}, err
}

// confirm checks that the partition still is the one that the cursor was made on, and still holds
// what comes next. If not, it moves the cursor to the oldest record there is.
func (c *Client) confirm(ctx context.Context, cursor Cursor) (Fetched, error) {
	span, err := c.Span(ctx, cursor.Topic, cursor.Partition)
	if err != nil {
		return Fetched{}, err
	}
	restart := Fetched{Cursor: Cursor{Topic: cursor.Topic, Partition: cursor.Partition, Next: span.Start}}
	if cursor.Next < span.Start {
		restart.Gap = fmt.Sprintf("offsets %d to %d of %s/%d were deleted before they were read",
			cursor.Next, span.Start-1, cursor.Topic, cursor.Partition)
		return restart, nil
	}
	replaced, err := c.replaced(ctx, cursor, span)
	if err != nil || !replaced {
		return Fetched{Cursor: cursor}, err
	}
	restart.Gap = fmt.Sprintf("%s/%d was recreated or truncated after it had been read to offset %d; any later records are lost",
		cursor.Topic, cursor.Partition, cursor.Next)
	return restart, nil
}

func (c *Client) replaced(ctx context.Context, cursor Cursor, span Span) (bool, error) {
	if cursor.Next > span.End {
		// A new leader's end can trail for a moment; only a refused fetch proves that the log is shorter.
		_, _, err := c.Fetch(ctx, cursor.Topic, cursor.Partition, cursor.Next, 0)
		if errors.Is(err, kafkago.OffsetOutOfRange) {
			return true, nil
		} else if err != nil {
			return false, err
		}
	}
	offset, marked := markedOffset(cursor.Mark)
	if !marked || offset < span.Start {
		return false, nil
	}
	records, _, err := c.Fetch(ctx, cursor.Topic, cursor.Partition, offset, 0)
	// Compaction may have removed the marked record, which proves nothing.
	return len(records) > 0 && records[0].Offset == offset && mark(records[0]) != cursor.Mark, err
}

func mark(record Record) string {
	return fmt.Sprintf("%d %d %08x", record.Offset, record.Time.UnixMilli(), crc32.ChecksumIEEE(record.Value))
}

func markedOffset(mark string) (offset int64, ok bool) {
	_, err := fmt.Sscan(mark, &offset)
	return offset, err == nil
}

// FollowTopic follows every partition of a topic, each in its own goroutine, waiting for the topic
// to appear and watching for new partitions. It returns when ctx and all of them have ended.
func (c *Client) FollowTopic(ctx context.Context, topic string, follow func(partition int)) {
	var following sync.WaitGroup
	defer following.Wait()
	started := 0
	for live := true; live; live = Sleep(ctx, 500*time.Millisecond) {
		count, _ := c.AwaitTopic(ctx, topic)
		for ; started < count; started++ {
			partition := started
			following.Go(func() { follow(partition) })
		}
	}
}

// AwaitTopic counts a topic's partitions once it exists.
func (c *Client) AwaitTopic(ctx context.Context, topic string) (count int, err error) {
	err = c.Retry(ctx, "find topic "+topic, func() (err error) {
		count, err = c.Partitions(ctx, topic)
		return err
	})
	return count, err
}
