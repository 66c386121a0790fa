package wire

import (
	"context"
	"errors"
	"fmt"

	kafkago "github.com/segmentio/kafka-go"
)

const (
	// produceBytes is under the default limit of brokers, 1 MiB.
	produceBytes = 900 << 10
	// ByKey sends each record where the Java client would.
	ByKey = -1
)

// Write returns once all in-sync replicas hold the records, in order within each partition. After an
// error some may have been written, so readers must tolerate repeats.
func (c *Client) Write(ctx context.Context, topic string, partition int, records ...Record) error {
	count, err := c.Partitions(ctx, topic)
	if err != nil {
		return err
	}
	if partition != ByKey {
		return c.writeAll(ctx, topic, partition, records)
	}
	partitions := make([]int, count)
	for i := range partitions {
		partitions[i] = i
	}
	shares := make([][]Record, count)
	for _, record := range records {
		i := kafkago.Murmur2Balancer{}.Balance(kafkago.Message{Key: record.Key}, partitions...)
		shares[i] = append(shares[i], record)
	}
	for i, share := range shares {
		if err := c.writeAll(ctx, topic, i, share); err != nil {
			return err
		}
	}
	return nil
}

func (c *Client) writeAll(ctx context.Context, topic string, partition int, records []Record) error {
	for len(records) > 0 {
		count, size := 1, records[0].size()
		for ; count < len(records) && size+records[count].size() <= produceBytes; count++ {
			size += records[count].size()
		}
		if err := c.writeFitting(ctx, topic, partition, records[:count]); err != nil {
			return err
		}
		records = records[count:]
	}
	return nil
}

// writeFitting halves a batch, and at last a record, until the broker accepts its size.
func (c *Client) writeFitting(ctx context.Context, topic string, partition int, records []Record) error {
	err := c.produce(ctx, topic, partition, records)
	if !tooLarge(err) {
		return err
	}
	if len(records) == 1 {
		if len(records[0].Value) < smallestPart {
			return err
		}
		records = halve(records[0])
	}
	if err := c.writeFitting(ctx, topic, partition, records[:len(records)/2]); err != nil {
		return err
	}
	return c.writeFitting(ctx, topic, partition, records[len(records)/2:])
}

func (c *Client) produce(ctx context.Context, topic string, partition int, records []Record) error {
	batch := make([]kafkago.Record, len(records))
	for i, record := range records {
		batch[i] = kafkago.Record{Key: kafkago.NewBytes(record.Key), Value: kafkago.NewBytes(record.Value), Headers: record.Headers}
	}
	response, err := c.api.Produce(ctx, &kafkago.ProduceRequest{
		Topic: topic, Partition: partition, RequiredAcks: kafkago.RequireAll,
		Compression: c.compression, Records: kafkago.NewRecordReader(batch...),
	})
	if err == nil {
		err = response.Error
	}
	if err != nil {
		return fmt.Errorf("write to %s/%d: %w", topic, partition, err)
	}
	return nil
}

// Refused reports whether a broker turned a write down because of a record in it. Writing the same
// record again cannot succeed.
func Refused(err error) bool {
	return tooLarge(err) || errors.Is(err, kafkago.InvalidRecord)
}

func tooLarge(err error) bool {
	return errors.Is(err, kafkago.MessageSizeTooLarge) || errors.Is(err, kafkago.RecordListTooLarge)
}

func (r Record) size() int {
	size := 32 + len(r.Key) + len(r.Value)
	for _, header := range r.Headers {
		size += 8 + len(header.Key) + len(header.Value)
	}
	return size
}
