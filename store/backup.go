package store

import (
	"errors"
	"io"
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

// createFile makes path appear complete and synced, or not at all. It never replaces a file.
func createFile(path string, fill func(*os.File) error) error {
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	if err := errors.Join(fill(file), file.Sync(), file.Close()); err != nil {
		return err
	}
	if err := os.Link(file.Name(), path); err != nil {
		if _, statErr := os.Lstat(path); statErr == nil {
			return err
		}
		// Some volumes have no hard links.
		if err := os.Rename(file.Name(), path); err != nil {
			return err
		}
	}
	dir, err := os.Open(filepath.Dir(path))
	if err != nil {
		return err
	}
	return errors.Join(dir.Sync(), dir.Close())
}
