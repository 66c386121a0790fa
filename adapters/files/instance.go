// Package files reads and writes what users keep on disk: instances, solutions, spreadsheets and exports.
package files

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"unicode"

	"github.com/backhaul/backhaul/adapters/files/internal/dimacs"
	"github.com/backhaul/backhaul/adapters/files/internal/dispatch"
	"github.com/backhaul/backhaul/adapters/files/internal/library"
	"github.com/backhaul/backhaul/planner"
)

const (
	zipMagic  = "PK"
	gzipMagic = "\x1f\x8b"
)

// ReadInstance loads and validates a dispatch text file, a DIMACS .dat file, or a library folder as it is,
// zipped or as tar.gz. A path that goes on after an archive, as in instances.tar.gz/first, names one of several
// instances in it. A customer uses the commodities of which it has initial stock or any demand.
func ReadInstance(path string) (*planner.Instance, error) {
	in, err := parseInstance(path)
	if err != nil {
		return nil, err
	}
	for _, customer := range in.Customers {
		for m := range customer.Stocks {
			stock := &customer.Stocks[m]
			stock.Used = stock.Initial > 0 || stock.Flow != nil
		}
	}
	if err := in.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return in, nil
}

func parseInstance(path string) (*planner.Instance, error) {
	container, member := splitMember(path)
	file, err := os.Open(container)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	source := bufio.NewReader(file)
	magic, _ := source.Peek(2) // the text reader reports a short or unreadable file
	var folder library.Folder
	switch {
	case info.IsDir():
		folder, err = library.OpenDirectory(os.DirFS(container))
	case string(magic) == zipMagic:
		folder, err = library.OpenZip(file, info.Size(), member)
	case string(magic) == gzipMagic:
		folder, err = library.OpenTarGz(source, member)
	case member != "":
		err = fmt.Errorf("this is not an archive, so it holds no %q", member)
	case strings.EqualFold(filepath.Ext(path), ".dat") && !startsWithLetter(source):
		return dimacs.Read(path, source)
	default:
		return dispatch.Read(path, source)
	}
	if choice, unclear := errors.AsType[*library.ChoiceError](err); unclear && len(choice.Instances) > 0 {
		return nil, fmt.Errorf("%s: %w; name one, as in %s", container, err, filepath.Join(container, choice.Instances[0]))
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", container, err)
	}
	return library.Read(filepath.Join(container, folder.Root), folder.Files)
}

// startsWithLetter tells a dispatch file, which may have any extension, from a DIMACS file.
func startsWithLetter(source *bufio.Reader) bool {
	head, _ := source.Peek(64)
	first := bytes.IndexFunc(head, func(r rune) bool { return r < unicode.MaxASCII && (unicode.IsLetter(r) || unicode.IsDigit(r)) })
	return first >= 0 && unicode.IsLetter(rune(head[first]))
}

// splitMember divides a path such as instances.zip/first into a file and what it names inside that file.
func splitMember(path string) (container, member string) {
	for container = filepath.Clean(path); ; container = filepath.Dir(container) {
		info, err := os.Stat(container)
		if err == nil && info.Mode().IsRegular() {
			return container, member
		}
		if err == nil || container == filepath.Dir(container) {
			return path, ""
		}
		member = strings.TrimSuffix(filepath.Base(container)+"/"+member, "/")
	}
}

// WriteInstance stores an instance as a library folder, which must be new or empty.
func WriteInstance(folder string, in *planner.Instance) error {
	if entries, _ := os.ReadDir(folder); len(entries) > 0 {
		return fmt.Errorf("%s is not empty: name a new folder", folder)
	}
	return library.Write(folder, in)
}
