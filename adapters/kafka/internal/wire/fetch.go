package wire

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/fetch"
)

const (
	fetchBytes = 1 << 20
	// responseBytes is never the limit that binds: kfake omits the aborted transactions when it is.
	responseBytes = 1 << 30
)

// Header is a record's header.
type Header = protocol.Header

// Record is a Kafka record. Offset and Time are set on reading.
type Record struct {
	Key, Value []byte
	Headers    []Header
	Offset     int64
	Time       time.Time
}

// Header gives the value of the named header, or "".
func (r Record) Header(key string) string {
	for _, header := range r.Headers {
		if header.Key == key {
			return string(header.Value)
		}
	}
	return ""
}

// Fetch reads committed records from an offset on, waiting a while for some. It returns the offset
// to go on from, which also moves past aborted records and transaction markers.
func (c *Client) Fetch(ctx context.Context, topic string, partition int, from int64, wait time.Duration) ([]Record, int64, error) {
	ctx, cancel := context.WithTimeout(ctx, wait+requestTimeout)
	defer cancel()
	response, err := c.transport.RoundTrip(ctx, c.api.Addr, &fetch.Request{
		ReplicaID: -1, SessionEpoch: -1, IsolationLevel: int8(kafkago.ReadCommitted),
		MaxWaitTime: int32(wait.Milliseconds()), MinBytes: 1, MaxBytes: responseBytes,
		Topics: []fetch.RequestTopic{{Topic: topic, Partitions: []fetch.RequestPartition{{
			Partition: int32(partition), CurrentLeaderEpoch: -1, FetchOffset: from, LogStartOffset: -1, PartitionMaxBytes: fetchBytes,
		}}}},
	})
	if err != nil {
		return nil, from, err
	}
	answer, ok := response.(*fetch.Response)
	switch {
	case ok && answer.ErrorCode != 0:
		return nil, from, kafkago.Error(answer.ErrorCode)
	case !ok || len(answer.Topics) != 1 || len(answer.Topics[0].Partitions) != 1:
		return nil, from, fmt.Errorf("%s/%d: the broker's answer is about something else", topic, partition)
	}
	return committed(&answer.Topics[0].Partitions[0], from)
}

func committed(answer *fetch.ResponsePartition, from int64) (records []Record, next int64, err error) {
	if answer.ErrorCode != 0 {
		return nil, from, kafkago.Error(answer.ErrorCode)
	}
	stream, ok := answer.RecordSet.Records.(*protocol.RecordStream)
	if !ok {
		return nil, from, nil
	}
	// Compaction can leave a batch with no record at or after from; stepping on gets past it.
	next = from + 1
	aborts := newAborts(answer.AbortedTransactions)
	for _, batch := range stream.Records {
		read, err := readBatch(batch)
		if err != nil {
			return nil, from, err
		}
		hidden := aborts.hides(batch)
		for _, record := range read {
			next = max(next, record.Offset+1)
			if !hidden && record.Offset >= from {
				records = append(records, record)
			}
		}
	}
	return records, next, nil
}

func readBatch(batch protocol.RecordReader) (records []Record, err error) {
	for {
		read, err := batch.ReadRecord()
		if errors.Is(err, io.EOF) {
			return records, nil
		} else if err != nil {
			return nil, err
		}
		key, keyErr := take(read.Key)
		value, valueErr := take(read.Value)
		if err := errors.Join(keyErr, valueErr); err != nil {
			return nil, err
		}
		records = append(records, Record{key, value, slices.Clone(read.Headers), read.Offset, read.Time})
	}
}

func take(pooled protocol.Bytes) ([]byte, error) {
	if pooled == nil {
		return nil, nil
	}
	data, err := protocol.ReadAll(pooled)
	return data, errors.Join(err, pooled.Close())
}

// aborts follows the aborted transactions through one fetch. The broker lists every one that
// overlaps it, so nothing need be remembered between fetches.
type aborts struct {
	ahead []fetch.ResponseTransaction
	open  map[int64]bool
}

func newAborts(listed []fetch.ResponseTransaction) *aborts {
	slices.SortFunc(listed, func(a, b fetch.ResponseTransaction) int { return cmp.Compare(a.FirstOffset, b.FirstOffset) })
	return &aborts{listed, map[int64]bool{}}
}

// hides must see the batches in order.
func (a *aborts) hides(batch protocol.RecordReader) bool {
	switch batch := batch.(type) {
	case *protocol.ControlBatch:
		a.reach(batch.BaseOffset)
		delete(a.open, batch.ProducerID)
		return true
	case *protocol.RecordBatch:
		a.reach(batch.BaseOffset)
		return batch.Attributes.Transactional() && a.open[batch.ProducerID]
	}
	return false
}

func (a *aborts) reach(offset int64) {
	for len(a.ahead) > 0 && a.ahead[0].FirstOffset <= offset {
		a.open[a.ahead[0].ProducerID] = true
		a.ahead = a.ahead[1:]
	}
}
