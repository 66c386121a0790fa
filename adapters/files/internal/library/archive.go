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
	"slices"
	"strings"
)

// These limits are for one instance. An archive may hold any number of them.
const (
	// maxUnpackedBytes holds a network of about 7,000 sites. Larger ones load from a plain folder.
	maxUnpackedBytes = 512 << 20
	maxEntries       = 200_000
)

var errArchiveSize = errors.New("the archive unpacks to more than 512 MB or 200,000 files: unpack it and name the folder")

// Folder is the files of one instance.
type Folder struct {
	Files fs.FS
	// Root is where they are in the directory or archive that was opened.
	Root string
}

// ChoiceError says that a directory or an archive does not have exactly one instance of the wanted name.
type ChoiceError struct {
	member string
	// Instances lists those that it has, each by the shortest name that tells it from the others.
	Instances []string
}

func (e *ChoiceError) Error() string {
	const mostListed = 100
	listed := strings.Join(e.Instances[:min(len(e.Instances), mostListed)], ", ")
	switch {
	case len(e.Instances) == 0:
		return "not an instance: there is no " + constantsFile
	case e.member == "":
		return fmt.Sprintf("there are %d instances here (%s)", len(e.Instances), listed)
	}
	return fmt.Sprintf("%q does not name one of the %d instances here (%s)", e.member, len(e.Instances), listed)
}

// choose picks the root that is the member, or ends in it. No member fits any root.
func choose(roots []string, member string) (string, error) {
	fitting := slices.DeleteFunc(slices.Clone(roots), func(root string) bool { return member != "" && !strings.HasSuffix("/"+root, "/"+member) })
	if len(fitting) == 1 {
		return fitting[0], nil
	}
	names := make([]string, len(roots))
	for i, root := range roots {
		names[i] = path.Base(root)
	}
	slices.Sort(names)
	if len(slices.Compact(slices.Clone(names))) < len(roots) {
		names = slices.Sorted(slices.Values(roots))
	}
	return "", &ChoiceError{member, names}
}

func subfolder(files fs.FS, root string) (Folder, error) {
	inside, err := fs.Sub(files, root)
	return Folder{inside, root}, err
}

// OpenDirectory looks through the wrapping folders that archivers add.
func OpenDirectory(files fs.FS) (Folder, error) {
	for _, pattern := range []string{"", "*/", "*/*/"} {
		found, err := fs.Glob(files, pattern+constantsFile)
		if err != nil {
			return Folder{}, err
		}
		for i := range found {
			found[i] = path.Dir(found[i])
		}
		if len(found) == 1 {
			return subfolder(files, found[0])
		}
		if len(found) > 1 {
			return Folder{}, &ChoiceError{Instances: found}
		}
	}
	return Folder{}, &ChoiceError{}
}

// OpenZip returns the instance of a zip archive that member names, or its only one.
func OpenZip(source io.ReaderAt, size int64, member string) (Folder, error) {
	archive, err := zip.NewReader(source, size)
	if err != nil {
		return Folder{}, err
	}
	var roots []string
	for _, file := range archive.File {
		if name := entryName(file.Name); path.Base(name) == constantsFile {
			roots = append(roots, path.Dir(name))
		}
	}
	root, err := choose(roots, member)
	if err != nil {
		return Folder{}, err
	}
	archive.File = slices.DeleteFunc(archive.File, func(file *zip.File) bool { return root != "." && !strings.HasPrefix(entryName(file.Name), root+"/") })
	left := uint64(maxUnpackedBytes)
	for _, file := range archive.File {
		if file.UncompressedSize64 > left || len(archive.File) > maxEntries {
			return Folder{}, errArchiveSize
		}
		left -= file.UncompressedSize64
	}
	return subfolder(archive, root)
}

func entryName(name string) string {
	return strings.TrimPrefix(path.Clean("/"+strings.ReplaceAll(name, `\`, "/")), "/")
}

// OpenTarGz is OpenZip for a gzipped tar archive. Tar has no index, so the wanted CSV files are
// repacked in memory as a zip, which does.
func OpenTarGz(source io.Reader, member string) (Folder, error) {
	plain, err := gzip.NewReader(source)
	if err != nil {
		return Folder{}, err
	}
	var packed bytes.Buffer
	roots, err := repack(tar.NewReader(plain), member, &packed)
	if err != nil {
		return Folder{}, err
	}
	if _, err := choose(roots, member); err != nil {
		return Folder{}, err
	}
	return OpenZip(bytes.NewReader(packed.Bytes()), int64(packed.Len()), member)
}

// repack returns the roots of all the instances, whether it has kept their files or not.
func repack(entries *tar.Reader, member string, target io.Writer) (roots []string, err error) {
	index, buffer := zip.NewWriter(target), make([]byte, 32<<10)
	for count, left := 0, int64(maxUnpackedBytes); ; {
		entry, err := entries.Next()
		if errors.Is(err, io.EOF) {
			return roots, index.Close()
		}
		if err != nil {
			return nil, fmt.Errorf("not a complete tar.gz archive: %w", err)
		}
		name := entryName(entry.Name)
		if path.Base(name) == constantsFile {
			roots = append(roots, path.Dir(name))
		}
		// Without a member, a second instance means that only the list of them is needed.
		wanted := member == "" && len(roots) <= 1 || member != "" && strings.Contains("/"+name, "/"+member+"/")
		if !wanted || entry.Typeflag != tar.TypeReg || !strings.HasSuffix(name, ".csv") {
			continue
		}
		if count, left = count+1, left-entry.Size; left < 0 || count > maxEntries || len(roots) > maxEntries {
			return nil, errArchiveSize
		}
		file, err := index.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store})
		if err == nil {
			_, err = io.CopyBuffer(file, io.LimitReader(entries, entry.Size), buffer)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
}
