// Package files reads and writes what users keep on disk: instances, solutions, spreadsheets and exports.
package files

import (
	"bufio"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/backhaul/backhaul/adapters/files/internal/dispatch"
	"github.com/backhaul/backhaul/adapters/files/internal/library"
	"github.com/backhaul/backhaul/adapters/files/internal/solution"
	"github.com/backhaul/backhaul/planner"
)

const (
	zipMagic  = "PK"
	gzipMagic = "\x1f\x8b"
)

// ReadInstance loads and validates a dispatch text file, or a library folder as it is, zipped or as
// tar.gz. A customer uses the commodities of which it has initial stock or any demand.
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
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return nil, err
	}
	if info.IsDir() {
		return library.Read(path, os.DirFS(path))
	}
	source := bufio.NewReader(file)
	magic, _ := source.Peek(2) // the text reader reports a short or unreadable file
	var folder fs.FS
	switch string(magic) {
	case zipMagic:
		folder, err = library.OpenZip(file, info.Size())
	case gzipMagic:
		folder, err = library.OpenTarGz(source)
	default:
		return dispatch.Read(path, source)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return library.Read(path, folder)
}

// WriteInstance stores an instance as a library folder, which must be new or empty.
func WriteInstance(folder string, in *planner.Instance) error {
	if entries, _ := os.ReadDir(folder); len(entries) > 0 {
		return fmt.Errorf("%s is not empty: name a new folder", folder)
	}
	return library.Write(folder, in)
}

// ReadSolution loads a plan for an instance from a solution file of either format. Whether the plan
// is feasible is for planner.Evaluate to say.
func ReadSolution(path string, in *planner.Instance) (planner.Plan, error) {
	file, err := os.Open(path)
	if err != nil {
		return planner.Plan{}, err
	}
	defer file.Close()
	return solution.Read(path, file, in)
}

// WriteSolution writes a plan in the solution format that belongs to the instance: the dispatch
// format if it has no travel times, else the library's.
func WriteSolution(target io.Writer, in *planner.Instance, plan planner.Plan) error {
	return solution.Write(target, in, plan)
}
