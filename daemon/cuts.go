package daemon

import (
	"bytes"
	"compress/gzip"
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"sync"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
)

// The store caches the cuts of the open run and of the latest plans. Others are made again from the journal.
const (
	openCutName = "run/cut"
	cutsKept    = 35
	// cutFormat must change when a field of horizon.Cut changes its type or meaning, but not when one is added.
	cutFormat = 1
)

func cutName(planID string) string { return "cut/" + planID }

// runKey begins a checkpoint, so that it is never taken for another run's.
func runKey(run Run) []byte {
	return fmt.Appendf(nil, "%d %s %s\n", cutFormat, run.Date, run.PositionHash)
}

func (d *Daemon) checkpoint(name string, run Run) ([]byte, bool) {
	data, err := d.store.Checkpoint(name)
	if err != nil {
		return nil, false
	}
	return bytes.CutPrefix(data, runKey(run))
}

func packCut(cut *horizon.Cut) ([]byte, error) {
	var packed bytes.Buffer
	packer, err := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	if err != nil {
		return nil, err
	}
	err = errors.Join(gob.NewEncoder(packer).Encode(cut), packer.Close())
	return packed.Bytes(), err
}

func unpackCut(packed []byte) (*horizon.Cut, error) {
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return nil, err
	}
	cut := &horizon.Cut{}
	return cut, gob.NewDecoder(unpacker).Decode(cut)
}

func (d *Daemon) cutOf(ctx context.Context, name string, run Run) (*horizon.Cut, error) {
	if packed, ok := d.checkpoint(name, run); ok {
		if cut, err := unpackCut(packed); err == nil {
			return cut, nil
		}
	}
	then, _, err := foldThrough(ctx, d.store, run.Position)
	if err != nil {
		return nil, err
	}
	return horizon.New(then, run.Date, run.Started, run.Rules)
}

// cutCache holds the problem that was last asked for.
type cutCache struct {
	sync.Mutex
	problem *Problem
}
