package daemon

import (
	"cmp"
	"time"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
)

// InForce is the master data, forecasts and counts that count now.
type InForce struct {
	// Time is the daemon's clock, just before the statements were read.
	Time  time.Time
	Today events.Date
	// HorizonDays counts from today to the end of the next plan.
	HorizonDays int
	// Statements holds the newest statement on everything. The caller must not change their lists.
	Statements []events.Payload
}

// InForce lets a sender compare new values with the current ones, or change some fields and keep the others.
func (d *Daemon) InForce() InForce {
	now := d.now()
	inForce := InForce{Time: now, Today: d.schedule.Today(now)}
	d.follower.Read(func(s *state.State) {
		inForce.Statements = s.InForce()
		inForce.HorizonDays = int(d.schedule.LeadDays) + cmp.Or(s.Tariff.Value.HorizonDays, d.options.Settings.HorizonDays)
	})
	return inForce
}
