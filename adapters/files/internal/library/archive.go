package library

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path"
	"strings"
)

const (
	// maxUnpackedBytes holds a network of about 7,000 sites. Larger ones load from a plain folder.
	maxUnpackedBytes = 512 << 20
	maxEntries       = 200_000
)

var errArchiveSize = errors.New("the archive unpacks to more than 512 MB or 200,000 files: unpack it and name the folder")

// OpenZip returns the files of a zip archive.
func OpenZip(source io.ReaderAt, size int64) (fs.FS, error) {
	archive, err := zip.NewReader(source, size)
	if err != nil {
		return nil, err
	}
	left := uint64(maxUnpackedBytes)
	for _, file := range archive.File {
		if file.UncompressedSize64 > left || len(archive.File) > maxEntries {
			return nil, errArchiveSize
		}
		left -= file.UncompressedSize64
	}
	return archive, nil
}

// OpenTarGz returns the CSV files of a gzipped tar archive. Tar has no index, so they are repacked
// in memory as a zip, which does.
func OpenTarGz(source io.Reader) (fs.FS, error) {
	plain, err := gzip.NewReader(source)
	if err != nil {
		return nil, err
	}
	var packed bytes.Buffer
	index, entries := zip.NewWriter(&packed), tar.NewReader(plain)
	buffer := make([]byte, 32<<10)
	for count, left := 0, int64(maxUnpackedBytes); ; count++ {
		entry, err := entries.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, fmt.Errorf("not a complete tar.gz archive: %w", err)
		}
		if left -= entry.Size; left < 0 || count > maxEntries {
			return nil, errArchiveSize
		}
		if entry.Typeflag != tar.TypeReg || !strings.HasSuffix(entry.Name, ".csv") {
			continue
		}
		file, err := index.CreateHeader(&zip.FileHeader{Name: path.Clean(entry.Name), Method: zip.Store})
		if err == nil {
			_, err = io.CopyBuffer(file, io.LimitReader(entries, entry.Size), buffer)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", entry.Name, err)
		}
	}
	if err := index.Close(); err != nil {
		return nil, err
	}
	return OpenZip(bytes.NewReader(packed.Bytes()), int64(packed.Len()))
}
