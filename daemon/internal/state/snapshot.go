package state

import (
	"bytes"
	"crypto/sha256"
	"encoding/gob"
	"encoding/hex"
	"encoding/json"
	"errors"
)

// snapshotFormat stays as it is when State gains a field, so the field's zero value must be right for
// a snapshot of an earlier release. A snapshot of another format is passed over and the journal is
// folded from its start, which fails if the archive has been moved away.
const snapshotFormat = "backhaul state 1\n"

// Snapshot encodes the state.
func (s *State) Snapshot() ([]byte, error) {
	buffer := bytes.NewBufferString(snapshotFormat)
	err := gob.NewEncoder(buffer).Encode(s)
	return buffer.Bytes(), err
}

// Restore decodes a snapshot.
func Restore(snapshot []byte) (*State, error) {
	body, ok := bytes.CutPrefix(snapshot, []byte(snapshotFormat))
	if !ok {
		return nil, errors.New("the snapshot has another format")
	}
	s := &State{}
	if err := gob.NewDecoder(bytes.NewReader(body)).Decode(s); err != nil {
		return nil, err
	}
	for _, facts := range s.Lanes {
		for _, fact := range facts {
			for i, to := range fact.Value.To {
				fact.Value.To[i] = intern(to)
			}
		}
	}
	return s, nil
}

// Clone returns a copy that shares nothing with the state.
func (s *State) Clone() (*State, error) {
	snapshot, err := s.Snapshot()
	if err != nil {
		return nil, err
	}
	return Restore(snapshot)
}

// Hash identifies the inputs, whatever the order in which they came and however often.
func (in *Inputs) Hash() (string, error) {
	hash := sha256.New()
	err := json.NewEncoder(hash).Encode(in)
	return hex.EncodeToString(hash.Sum(nil)), err
}
