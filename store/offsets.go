package store

import (
	"encoding/binary"
	"encoding/json"

	bolt "go.etcd.io/bbolt"
)

// Offset is how far one Kafka partition has been read.
type Offset struct {
	Topic     string `json:"topic"`
	Partition int    `json:"partition"`
	// Next is the first offset not yet journalled.
	Next int64 `json:"next"`
	// Mark lets the reader tell this partition from a later one of the same name.
	Mark string `json:"mark,omitempty"`
}

// Offsets lists the stored offsets by topic and partition.
func (s *Store) Offsets() (offsets []Offset, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		offsets, err = readOffsets(tx)
		return err
	})
	return offsets, err
}

func readOffsets(tx *bolt.Tx) (offsets []Offset, err error) {
	err = tx.Bucket(offsetsBucket).ForEach(func(_, value []byte) error {
		var offset Offset
		if data, ok := unseal(value); !ok || json.Unmarshal(data, &offset) != nil {
			return damaged("a Kafka offset is unreadable")
		}
		offsets = append(offsets, offset)
		return nil
	})
	return offsets, err
}

func putOffsets(tx *bolt.Tx, offsets []Offset) error {
	for _, offset := range offsets {
		data, err := json.Marshal(offset)
		if err != nil {
			return err
		}
		key := binary.BigEndian.AppendUint32(append([]byte(offset.Topic), 0), uint32(offset.Partition))
		if err := tx.Bucket(offsetsBucket).Put(key, seal(data)); err != nil {
			return err
		}
	}
	return nil
}
