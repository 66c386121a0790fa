package store

import (
	"bytes"

	bolt "go.etcd.io/bbolt"
)

// Message is an event that waits to be published.
type Message struct {
	// Seq is its place in the queue, given by Commit.
	Seq uint64 `json:"seq"`
	// Topic names the stream that it belongs to; the publisher maps that to a destination.
	Topic string `json:"topic"`
	// Key groups the messages whose order must be kept.
	Key  string `json:"key"`
	Data []byte `json:"data"`
}

// Outbox lists the oldest waiting messages, at most limit of them.
func (s *Store) Outbox(limit int) (messages []Message, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		messages, err = readOutbox(tx, limit)
		return err
	})
	return messages, err
}

// OutboxLen counts the waiting messages.
func (s *Store) OutboxLen() (count int, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		outbox := tx.Bucket(outboxBucket)
		if first, _ := outbox.Cursor().First(); first != nil {
			count = int(outbox.Sequence() - readNumber(first) + 1)
		}
		return nil
	})
	return count, err
}

// Published removes the messages up to and including this Seq from the outbox.
func (s *Store) Published(through uint64) error {
	return s.update(func(tx *bolt.Tx) error { return deleteThrough(tx.Bucket(outboxBucket), through) })
}

// deleteThrough removes the first keys of a bucket whose keys are consecutive numbers.
func deleteThrough(bucket *bolt.Bucket, through uint64) error {
	first, _ := bucket.Cursor().First()
	last, _ := bucket.Cursor().Last()
	if first == nil {
		return nil
	}
	for seq, end := readNumber(first), min(through, readNumber(last)); seq <= end; seq++ {
		if err := bucket.Delete(number(seq)); err != nil {
			return err
		}
	}
	return nil
}

func readOutbox(tx *bolt.Tx, limit int) (messages []Message, err error) {
	cursor := tx.Bucket(outboxBucket).Cursor()
	for key, value := cursor.First(); key != nil && len(messages) < limit; key, value = cursor.Next() {
		message := Message{Seq: readNumber(key)}
		data, ok := unseal(value)
		if ok {
			data, ok = cutTexts(data, &message.Topic, &message.Key)
		}
		if !ok {
			return nil, damaged("outbox message %d is unreadable", message.Seq)
		}
		message.Data = bytes.Clone(data)
		messages = append(messages, message)
	}
	return messages, nil
}

func putOutbox(tx *bolt.Tx, messages []Message) error {
	outbox := tx.Bucket(outboxBucket)
	outbox.FillPercent = 1
	for _, message := range messages {
		seq, err := outbox.NextSequence()
		if err != nil {
			return err
		}
		value := append(appendText(appendText(nil, message.Topic), message.Key), message.Data...)
		if err := outbox.Put(number(seq), seal(value)); err != nil {
			return err
		}
	}
	return nil
}
