// Package checkpoint caches in the store what a run must not lose to a restart, and the cuts of the
// latest plans. A cut that is missing can be made again from the journal.
package checkpoint

import (
	"bytes"
	"compress/gzip"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/backhaul/backhaul/daemon/internal/horizon"
	"github.com/backhaul/backhaul/daemon/internal/record"
	"github.com/backhaul/backhaul/planner"
	"github.com/backhaul/backhaul/store"
)

const (
	// OpenCut names the cut of the run that is under way.
	OpenCut = "run/cut"
	// BestPlan names the best plan that the run has found so far.
	BestPlan = "run/plan"
	// CutsKept is the number of plans whose cuts are cached.
	CutsKept = 35
	// format must change when a field of horizon.Cut changes its type or meaning, but not when one is added.
	format = 1
)

// PlanCut names the cut of a published plan.
func PlanCut(planID string) string { return "cut/" + planID }

// RunEnded returns the checkpoints of a batch that ends the open run.
func RunEnded() map[string][]byte { return map[string][]byte{OpenCut: nil, BestPlan: nil} }

// runKey begins a checkpoint, so that it is never taken for another run's.
func runKey(run record.Run) []byte {
	return fmt.Appendf(nil, "%d %s %s\n", format, run.Date, run.PositionHash)
}

func read(journal *store.Store, name string, run record.Run) ([]byte, bool) {
	data, err := journal.Checkpoint(name)
	if err != nil {
		return nil, false
	}
	return bytes.CutPrefix(data, runKey(run))
}

// EncodeCut returns the checkpoint of a run's cut.
func EncodeCut(run record.Run, cut *horizon.Cut) ([]byte, error) {
	packed := bytes.NewBuffer(runKey(run))
	packer, err := gzip.NewWriterLevel(packed, gzip.BestSpeed)
	if err != nil {
		return nil, err
	}
	err = errors.Join(gob.NewEncoder(packer).Encode(cut), packer.Close())
	return packed.Bytes(), err
}

// Cut returns nil if the store holds no readable cut of this run under the name.
func Cut(journal *store.Store, name string, run record.Run) *horizon.Cut {
	packed, found := read(journal, name, run)
	unpacker, err := gzip.NewReader(bytes.NewReader(packed))
	if !found || err != nil {
		return nil
	}
	cut := &horizon.Cut{}
	if err := gob.NewDecoder(unpacker).Decode(cut); err != nil {
		return nil
	}
	return cut
}

// SaveBest saves the best plan of the open run.
func SaveBest(journal *store.Store, run record.Run, plan *planner.Plan) error {
	data, err := json.Marshal(plan)
	if err == nil {
		_, err = journal.Commit(store.Batch{Checkpoints: map[string][]byte{BestPlan: append(runKey(run), data...)}})
	}
	return err
}

// Best returns nil if the run has saved no plan.
func Best(journal *store.Store, run record.Run) *planner.Plan {
	data, found := read(journal, BestPlan, run)
	plan := &planner.Plan{}
	if err := json.Unmarshal(data, plan); !found || err != nil {
		return nil
	}
	return plan
}
