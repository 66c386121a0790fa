package simulation_test

import (
	"bytes"
	"math"
	"testing"
	"time"

	"github.com/backhaul/backhaul/adapters/files"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/daemon/simulation"
	"github.com/backhaul/backhaul/internal/must"
)

// The simulated world keeps its own books, so it also checks what looking back makes of a journal.
func TestAReplayUnderTheSameSettingsPaysWhatWasPaid(t *testing.T) {
	in := must.Get(files.Generate(files.Network{Customers: 12, Depots: 2, Commodities: 4, Seed: 3}))
	for _, counts := range []bool{false, true} {
		var journal bytes.Buffer
		options := simulation.Options{Settings: daemon.DefaultSettings(), Days: 25, Time: time.Hour, ErrorPercent: 30, ReviseEvery: 7, Seed: 1, Counts: counts, Journal: &journal}
		options.Settings.Work, options.Settings.Threads = 3000, 1
		var paid, trucks int64
		for _, day := range must.Get(simulation.Run(t.Context(), in, options)).Days[:options.Days-1] {
			paid, trucks = paid+day.Costs.Total(), trucks+int64(day.Trucks)
		}
		history := must.Get(simulation.ReadHistory(t.Context(), daemon.ReadLog(bytes.NewReader(journal.Bytes()))))
		same := must.Get(history.Replay(t.Context(), options)).Actual
		// Counts do not show the demand of a customer that had run out.
		if off := math.Abs(same.Cost.Total.Float()/float64(paid) - 1); !counts && (off != 0 || int64(same.Trucks) != trucks) || off > 0.25 {
			t.Errorf("counts %v: %d was paid for %d trucks, and the replay pays %s for %d", counts, paid, trucks, same.Cost.Total, same.Trucks)
		}
		options.Settings.FrozenDays = 10
		if other := must.Get(history.Replay(t.Context(), options)).Actual; other.Cost == same.Cost || other.Demanded != same.Demanded {
			t.Errorf("counts %v: other settings give %+v in place of %+v", counts, other, same)
		}
	}
}
