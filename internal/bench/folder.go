package bench

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/backhaul/backhaul/adapters/files"
)

// Folder keeps one JSON file per run, and the table and the plot of them all.
type Folder string

func (f Folder) runs() string { return filepath.Join(string(f), "runs") }

// Create makes the folder if it is missing, and checks that it can take results.
func (f Folder) Create() error {
	if err := os.MkdirAll(f.runs(), 0o755); err != nil {
		return err
	}
	return files.CheckWritable(filepath.Join(f.runs(), "run.json"))
}

// Add stores a run, in the place of any earlier one with the same settings.
func (f Folder) Add(run Run) error {
	name := fmt.Sprintf("%s_%dstops_%s_%gs_%dthreads_seed%d.json", url.QueryEscape(run.Instance), run.MaxStops,
		strings.ReplaceAll(run.Variant, ":", "_no-"), run.LimitSeconds, run.Threads, run.Seed)
	return files.Save(filepath.Join(f.runs(), name), func(w io.Writer) error { return json.NewEncoder(w).Encode(run) })
}

// Draw writes table.md and cost.svg from all stored runs, and returns the table.
func (f Folder) Draw() (string, error) {
	runs, err := f.read()
	if err != nil {
		return "", err
	}
	contests := group(runs)
	table := writeTable(contests)
	return table, errors.Join(f.save("table.md", table), f.save("cost.svg", writePlot(contests)))
}

func (f Folder) save(name, text string) error {
	return files.Save(filepath.Join(string(f), name), func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func (f Folder) read() ([]Run, error) {
	entries, err := os.ReadDir(f.runs())
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return nil, err
	}
	var runs []Run
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".json" || strings.HasPrefix(entry.Name(), ".") {
			continue
		}
		path := filepath.Join(f.runs(), entry.Name())
		run, err := readRun(path)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		runs = append(runs, run)
	}
	if len(runs) == 0 {
		return nil, fmt.Errorf("%s holds no runs", f.runs())
	}
	return runs, nil
}

func readRun(path string) (Run, error) {
	var run Run
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &run)
	}
	if err == nil && (run.Instance == "" || run.Variant == "" || run.LimitSeconds <= 0 || len(run.Curve) == 0) {
		err = errors.New("a run needs instance, variant, limit_seconds and curve")
	}
	return run, err
}
