package main

import (
	"io"
	"path/filepath"
	"time"

	"github.com/backhaul/backhaul/adapters/console"
	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon/explain"
	"github.com/backhaul/backhaul/planner"
)

// htmlReport is the --report of solve. Without a path it does nothing.
type htmlReport struct{ path string }

func (r htmlReport) check(instance, out string) error {
	if r.path == "" {
		return nil
	}
	if sameFile(r.path, instance) || filepath.Clean(r.path) == filepath.Clean(out) {
		return usageErrorf("--report needs a file of its own")
	}
	return files.CheckWritable(r.path)
}

// reserve is the part of a time limit that is kept for writing the report.
func (r htmlReport) reserve(limit time.Duration) time.Duration {
	if r.path == "" {
		return 0
	}
	return min(limit/5, 500*time.Millisecond)
}

func (r htmlReport) write(instance string, in *planner.Instance, plan planner.Plan, bound int64) error {
	if r.path == "" {
		return nil
	}
	shown := console.Plan{Subject: explain.Subject{Instance: in, Plan: plan}, Title: filepath.Base(instance), Bound: bound}
	return files.Save(r.path, func(w io.Writer) error { return console.WriteReport(w, shown) })
}
