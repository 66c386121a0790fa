package files

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// CheckWritable reports why Save would fail, so that long work need not be done in vain.
func CheckWritable(path string) error {
	if isDevice(path) {
		return nil
	}
	draft, _, err := openDraft(path)
	if err != nil {
		return err
	}
	return errors.Join(draft.Close(), os.Remove(draft.Name()))
}

// Save replaces a file with what write produces, or leaves it as it was.
func Save(path string, write func(io.Writer) error) error {
	if isDevice(path) {
		device, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(device), device.Close())
	}
	draft, target, err := openDraft(path)
	if err != nil {
		return err
	}
	if err = errors.Join(write(draft), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), target)
	}
	if err != nil {
		return errors.Join(err, os.Remove(draft.Name()))
	}
	return nil
}

// isDevice recognises what must be written to rather than replaced, such as /dev/stdout or a pipe.
func isDevice(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && (!info.Mode().IsRegular() || filepath.Dir(path) == "/dev")
}

// openDraft creates a file beside the one that path leads to.
func openDraft(path string) (draft *os.File, target string, err error) {
	target, mode := path, fs.FileMode(0o666)
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		target = resolved
	}
	if info, err := os.Stat(target); err == nil {
		if info.IsDir() {
			return nil, "", fmt.Errorf("cannot write %s: it is a folder", path)
		}
		mode = info.Mode().Perm()
	}
	draft, err = os.OpenFile(target+"."+rand.Text()[:8]+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, "", fmt.Errorf("cannot write %s: %w", path, errors.Unwrap(err))
	}
	return draft, target, nil
}
