package store

import (
	"errors"
	"fmt"
	"runtime/debug"
	"strings"
	"syscall"

	bolterrors "go.etcd.io/bbolt/errors"
)

// Errors to test for with errors.Is.
var (
	ErrLocked   = errors.New("the store is in use by another process")
	ErrDamaged  = errors.New("the store is damaged")
	ErrFull     = errors.New("the store has no room to grow")
	ErrNewer    = errors.New("the store was written by a newer Backhaul")
	ErrArchived = errors.New("the records are archived")
	ErrDiverged = errors.New("the journals differ")
	ErrNotFound = errors.New("not found")
)

func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrDamaged, fmt.Sprintf(format, args...))
}

// guard turns the panics and memory faults that bbolt meets in a damaged file into an error.
func guard(use func() error) (err error) {
	defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
	defer func() {
		if cause := recover(); cause != nil {
			err = damaged("a page is unreadable (%v)", cause)
		}
	}()
	return use()
}

func classify(err error) error {
	// bbolt flattens the cause of a failed growth into text.
	mentions := func(cause error) bool { return strings.Contains(err.Error(), cause.Error()) }
	switch {
	case errors.Is(err, bolterrors.ErrTimeout):
		return ErrLocked
	case errors.Is(err, bolterrors.ErrInvalid), errors.Is(err, bolterrors.ErrChecksum),
		errors.Is(err, bolterrors.ErrVersionMismatch), strings.HasPrefix(err.Error(), "file size too small"):
		return damaged("its header is unreadable (%v)", err)
	case mentions(bolterrors.ErrMaxSizeReached), mentions(syscall.ENOSPC), mentions(syscall.EDQUOT), mentions(syscall.EFBIG):
		return fmt.Errorf("%w: %w", ErrFull, err)
	}
	return err
}

// explain names the file, and what an operator can do.
func (s *Store) explain(err error) error {
	if err == nil || errors.Is(err, ErrNotFound) {
		return err
	}
	err = classify(err)
	advice := ""
	switch {
	case errors.Is(err, ErrLocked):
		advice = "; stop the other daemon, or ask it over HTTP"
	case errors.Is(err, ErrDamaged):
		advice = "; move it aside, then restore a backup or run `backhaul rebuild`"
	case errors.Is(err, ErrFull):
		advice = "; this write was not applied, and earlier ones are safe"
	}
	return fmt.Errorf("%s: %w%s", s.path, err, advice)
}
