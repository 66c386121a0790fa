//go:build unix

package store

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/testkit"
)

func TestRestoredAndArchivedFilesBelongToTheFoldersOwner(t *testing.T) {
	dir, service := t.TempDir(), os.Geteuid()
	if service == 0 {
		service = 61234
		testkit.Check(t, os.Chown(dir, service, service))
	}
	original := filled(t, 10)
	testkit.Check(t, original.SaveSnapshot(10, []byte("state")))
	must.Get(SaveCopy(dir, func(w io.Writer) error { _, err := original.WriteTo(w); return err }))
	must.Get(open(t, dir).Archive(noon.Add(time.Hour)))
	var paths []string
	testkit.Check(t, filepath.Walk(dir, func(path string, info fs.FileInfo, err error) error {
		if paths = append(paths, path); err == nil && int(info.Sys().(*syscall.Stat_t).Uid) != service {
			t.Errorf("%s does not belong to user %d", path, service)
		}
		return err
	}))
	if len(paths) != 4 {
		t.Errorf("want the folder, the store, the archive folder and its file, got %q", paths)
	}
}
