package state

import "fmt"

// Version numbers the rules of the fold and the cut. Each run records its version, so that its plan
// is audited under the rules that made it. Zero, which the first release recorded, means 1.
//
// Code that changes what an existing journal gives must be guarded, as in "if rules.Version >= 2".
// The cut asks its Rules, and the fold asks State.Version. A new event type or field needs no guard,
// since no older journal holds it.
type Version int

// CurrentVersion is the version of new runs. It rises at most once in a release.
const CurrentVersion Version = 2

// Check refuses rules that this build does not know.
func (v Version) Check() error {
	if v > CurrentVersion {
		return fmt.Errorf("rules of version %d need a newer Backhaul; this one knows up to %d", v, CurrentVersion)
	}
	return nil
}
