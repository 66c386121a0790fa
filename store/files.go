package store

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// createFolder adds a folder to the data folder, unless it is there.
func createFolder(path string) error {
	err := os.Mkdir(path, 0o750)
	if errors.Is(err, fs.ErrExist) {
		return nil
	} else if err != nil {
		return err
	}
	return inheritOwner(path)
}

// createFile makes path appear complete and synced, or not at all. It never replaces a file.
func createFile(path string, fill func(*os.File) error) error {
	file, err := os.CreateTemp(filepath.Dir(path), "."+filepath.Base(path)+".*")
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(file.Name()) }()
	if err := errors.Join(fill(file), inheritOwner(file.Name()), file.Sync(), file.Close()); err != nil {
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
