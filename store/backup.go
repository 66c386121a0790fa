package store

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	bolt "go.etcd.io/bbolt"
)

// WriteTo streams a consistent copy of the store's file while writes go on.
func (s *Store) WriteTo(w io.Writer) (written int64, err error) {
	err = guard(func() error {
		return s.db.View(func(tx *bolt.Tx) error {
			written, err = tx.WriteTo(w)
			return err
		})
	})
	return written, err
}

// SaveCopy makes dir a data folder that holds what write sends, which is a store's file. The copy
// appears only once it is on disk and its journal has been checked. It never replaces a store.
func SaveCopy(dir string, write func(io.Writer) error) (head Position, err error) {
	path := filepath.Join(dir, fileName)
	if _, err := os.Lstat(path); err == nil {
		return head, fmt.Errorf("%s: %w", path, fs.ErrExist)
	}
	if err := os.MkdirAll(dir, 0o750); err != nil {
		return head, err
	}
	err = createFile(path, func(file *os.File) error {
		if err := write(file); err != nil {
			return err
		}
		head, err = checkCopy(file.Name())
		return err
	})
	return head, err
}

func checkCopy(path string) (head Position, err error) {
	s, err := openFile(path, Options{ReadOnly: true})
	if err != nil {
		return head, err
	}
	defer func() { err = errors.Join(err, s.Close()) }()
	if err := s.view(func(tx *bolt.Tx) error { head = readBase(tx); return nil }); err != nil {
		return head, err
	}
	return s.verifyAfter(head, math.MaxUint64)
}
