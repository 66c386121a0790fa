package daemon

import (
	"context"

	"github.com/backhaul/backhaul/daemon/internal/checkpoint"
	"github.com/backhaul/backhaul/daemon/internal/follower"
)

// BestPlanCheckpoint names the store's checkpoint with the best plan of the open run. A standby that
// has a copy resumes the search from it.
const BestPlanCheckpoint = checkpoint.BestPlan

// Lead makes a standby take writes and carry out runs. The caller then calls Run.
func (d *Daemon) Lead() {
	d.setStandby(false)
	d.slot.reopen()
}

// StandBy interrupts any run, which the next leader resumes, and makes every later write fail with
// ErrStandby. The caller ends Run first. Questions are still answered.
func (d *Daemon) StandBy() {
	d.slot.close(ErrStandby)
	d.setStandby(true)
}

func (d *Daemon) setStandby(standby bool) {
	_ = d.follower.Update(func(follower.Writer) error { // It fails only if this function does.
		d.standby = standby
		return nil
	})
}

// Follow calls a function that copies the leader's records into a standby's store, or takes records
// back, and then brings the state up to date. Questions wait meanwhile.
func (d *Daemon) Follow(change func() error) error {
	return d.follower.Change(context.Background(), change)
}
