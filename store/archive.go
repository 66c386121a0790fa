package store

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	bolt "go.etcd.io/bbolt"
)

const (
	archiveFolder = "archive"
	archiveName   = "journal-%012d-%012d.gz"
	archiveBytes  = 16 << 20
)

// Archive moves the records from before a time into compressed files in the store's archive folder,
// and says how many. Their pages are reused. It leaves whatever the snapshots do not cover, so that a
// restart needs no archive. Reading goes on as before for as long as the files stay in the folder.
// The store can be read and written meanwhile.
func (s *Store) Archive(before time.Time) (moved uint64, err error) {
	s.removing.Lock()
	defer s.removing.Unlock()
	base, through, err := s.archivable(before)
	if err != nil {
		return 0, err
	}
	for base.Seq < through {
		segment, last, err := s.Export(base, through, archiveBytes)
		if err != nil {
			return moved, err
		}
		if err := s.writeArchive(base.Seq+1, last.Seq, segment); err != nil {
			return moved, classify(err)
		}
		err = s.update(func(tx *bolt.Tx) error {
			return errors.Join(deleteThrough(tx.Bucket(journalBucket), last.Seq), tx.Bucket(metaBucket).Put(baseKey, last.encode()))
		})
		if err != nil {
			return moved, err
		}
		moved, base = moved+last.Seq-base.Seq, last
	}
	return moved, nil
}

func (s *Store) archivable(before time.Time) (base Position, through uint64, err error) {
	var covered uint64
	err = s.view(func(tx *bolt.Tx) error {
		base = readBase(tx)
		// The last snapshot but one must stay usable, in case the last is spoilt.
		if positions := snapshotPositions(tx); len(positions) > 0 {
			covered = positions[max(0, len(positions)-2)]
		}
		return nil
	})
	if err != nil {
		return base, 0, err
	}
	through = base.Seq
	err = s.Scan(base.Seq, covered, func(record Record) error {
		if !record.Time.Before(before) {
			return errEnough
		}
		through = record.Seq
		return nil
	})
	if errors.Is(err, errEnough) {
		err = nil
	}
	return base, through, err
}

// Archived is the number of the last archived record, or zero.
func (s *Store) Archived() (seq uint64, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		seq = readBase(tx).Seq
		return nil
	})
	return seq, err
}

// readBase is the last archived position.
func readBase(tx *bolt.Tx) Position {
	base, _ := decodePosition(tx.Bucket(metaBucket).Get(baseKey))
	return base
}

func (s *Store) writeArchive(first, last uint64, segment []byte) error {
	path := filepath.Join(s.dir, archiveFolder, fmt.Sprintf(archiveName, first, last))
	if err := createFolder(filepath.Dir(path)); err != nil {
		return err
	}
	// An interrupted archiving may have left the file; its records are still in the store.
	if err := os.Remove(path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return createFile(path, func(file *os.File) error {
		packer := gzip.NewWriter(file)
		_, err := packer.Write(segment)
		return errors.Join(err, packer.Close())
	})
}

// readArchive reads from the one file that holds the record after the given one.
func (s *Store) readArchive(after, through uint64) ([]Record, error) {
	folder := filepath.Join(s.dir, archiveFolder)
	files, err := os.ReadDir(folder)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	for _, file := range files {
		var first, last uint64
		if _, err := fmt.Sscanf(file.Name(), archiveName, &first, &last); err != nil || after+1 < first || after+1 > last {
			continue
		}
		path := filepath.Join(folder, file.Name())
		records, err := readArchiveFile(path, first, last)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		return records[after+1-first : min(through, last)+1-first], nil
	}
	return nil, fmt.Errorf("%w: put the file that holds record %d back in %s", ErrArchived, after+1, folder)
}

func readArchiveFile(path string, first, last uint64) ([]Record, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	var segment []byte
	unpacker, err := gzip.NewReader(file)
	if err == nil {
		segment, err = io.ReadAll(unpacker)
	}
	if err != nil {
		return nil, damaged("records %d to %d are unreadable (%v)", first, last, err)
	}
	after, records, err := decodeSegment(segment)
	if err == nil && (after.Seq+1 != first || after.Seq+uint64(len(records)) != last) {
		return nil, damaged("the file does not hold records %d to %d", first, last)
	}
	return records, err
}
