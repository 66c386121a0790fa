// Package store keeps Backhaul's durable data in one bbolt file: a hash-chained journal, the Kafka
// offsets and the outbox that commit with it, and caches. It does not look inside what it keeps.
package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	bolt "go.etcd.io/bbolt"
)

const (
	formatVersion = 1
	fileName      = "backhaul.db"
	lockWait      = time.Second
	// Mapping ahead of need keeps a long reader, such as a backup, from blocking a growing writer.
	mapAhead = 1 << 30
)

var (
	metaBucket       = []byte("meta")
	journalBucket    = []byte("journal")
	namesBucket      = []byte("names")
	kindsBucket      = []byte("kinds")
	offsetsBucket    = []byte("offsets")
	outboxBucket     = []byte("outbox")
	snapshotBucket   = []byte("snapshots")
	checkpointBucket = []byte("checkpoints")
	buckets          = [][]byte{
		metaBucket, journalBucket, namesBucket, kindsBucket, offsetsBucket, outboxBucket, snapshotBucket, checkpointBucket,
	}

	formatKey = []byte("format")
	headKey   = []byte("head")
	baseKey   = []byte("archived")
)

// Options steer Open.
type Options struct {
	// ReadOnly opens an existing store without changing it. A running daemon still excludes it.
	ReadOnly bool
	// Existing opens a store for writing, but never creates one.
	Existing bool
	// MaxBytes caps the file's size; writes beyond it fail with ErrFull. Zero means no cap.
	MaxBytes int64
}

// Store is safe for concurrent use.
type Store struct {
	db        *bolt.DB
	dir, path string
	timesFull atomic.Uint64
	// removing lets only one caller at a time take records out of the journal.
	removing sync.Mutex
}

// Open opens the store in dir, creating both if need be.
func Open(dir string, options Options) (*Store, error) {
	return openFile(filepath.Join(dir, fileName), options)
}

func openFile(path string, options Options) (*Store, error) {
	s := &Store{dir: filepath.Dir(path), path: path}
	info, err := os.Stat(s.path)
	switch {
	case errors.Is(err, fs.ErrNotExist) && (options.ReadOnly || options.Existing):
		return nil, fmt.Errorf("no store at %s: %w", s.path, fs.ErrNotExist)
	case errors.Is(err, fs.ErrNotExist):
		if err := s.create(); err != nil {
			return nil, fmt.Errorf("create %s: %w", s.path, classify(err))
		}
	case err != nil:
		return nil, err
	case info.Size() == 0:
		return nil, s.explain(damaged("the file has been emptied"))
	}
	if err := guard(func() error { return s.open(options, info) }); err != nil {
		return nil, s.explain(err)
	}
	if err := s.view(checkLayout); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Store) open(options Options, info fs.FileInfo) (err error) {
	var file *os.File
	settings := &bolt.Options{
		Timeout:      lockWait,
		ReadOnly:     options.ReadOnly,
		MaxSize:      int(options.MaxBytes),
		FreelistType: bolt.FreelistMapType,
		OpenFile: func(name string, flag int, mode os.FileMode) (_ *os.File, err error) {
			file, err = os.OpenFile(name, flag, mode)
			return file, err
		},
	}
	if options.MaxBytes == 0 {
		settings.InitialMmapSize = mapAhead
		if info != nil {
			settings.InitialMmapSize += 2 * int(info.Size())
		}
	}
	defer func() {
		if s.db == nil && file != nil {
			_ = file.Close() // bbolt leaves it open when it panics.
		}
	}()
	if s.db, err = bolt.Open(s.path, 0o600, settings); err != nil {
		return err
	}
	s.db.AllocSize = growthStep(options.MaxBytes)
	return nil
}

// growthStep keeps small stores small: with a large mapping, bbolt would start at 16 MiB.
func growthStep(maxBytes int64) int {
	if maxBytes > 0 {
		return int(min(maxBytes/16, 1<<20))
	}
	return 1 << 20
}

// create builds the file under another name, so that a crash cannot leave an empty store behind.
func (s *Store) create() error {
	if err := os.MkdirAll(s.dir, 0o750); err != nil {
		return err
	}
	err := createFile(s.path, func(file *os.File) error {
		db, err := bolt.Open(file.Name(), 0o600, nil)
		if err != nil {
			return err
		}
		return errors.Join(db.Update(initialise), db.Close())
	})
	if errors.Is(err, fs.ErrExist) {
		return nil // Another process was faster; the lock decides between us.
	}
	return err
}

func initialise(tx *bolt.Tx) error {
	for _, name := range buckets {
		if _, err := tx.CreateBucket(name); err != nil {
			return err
		}
	}
	meta := tx.Bucket(metaBucket)
	return errors.Join(meta.Put(formatKey, number(formatVersion)), meta.Put(headKey, Position{}.encode()))
}

func checkLayout(tx *bolt.Tx) error {
	meta := tx.Bucket(metaBucket)
	if meta == nil || len(meta.Get(formatKey)) != 8 {
		return damaged("it has no format version")
	}
	if version := readNumber(meta.Get(formatKey)); version > formatVersion {
		return fmt.Errorf("%w: it has format %d and this build reads up to %d", ErrNewer, version, formatVersion)
	}
	for _, name := range buckets {
		if tx.Bucket(name) == nil {
			return damaged("its %s are missing", name)
		}
	}
	if info, err := os.Stat(tx.DB().Path()); err == nil && info.Size() < tx.Size() {
		return damaged("the file is cut short, at %d of %d bytes", info.Size(), tx.Size())
	}
	return checkHead(tx)
}

// Close waits for calls in progress and releases the lock.
func (s *Store) Close() error { return s.db.Close() }

// Dir is the data folder, as it was given to Open.
func (s *Store) Dir() string { return s.dir }

// Size is the number of bytes that the store's pages take, free ones included.
func (s *Store) Size() (size int64, err error) {
	err = s.view(func(tx *bolt.Tx) error {
		size = tx.Size()
		return nil
	})
	return size, err
}

// TimesFull counts the writes since Open that failed with ErrFull.
func (s *Store) TimesFull() uint64 { return s.timesFull.Load() }

func (s *Store) view(read func(*bolt.Tx) error) error {
	return s.explain(guard(func() error { return s.db.View(read) }))
}

func (s *Store) update(write func(*bolt.Tx) error) error {
	err := s.explain(guard(func() error { return s.db.Update(write) }))
	if errors.Is(err, ErrFull) {
		s.timesFull.Add(1)
	}
	return err
}
