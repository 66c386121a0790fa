package daemon_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/internal/must"
)

func at(text string) time.Time { return must.Get(time.Parse(time.RFC3339, text+":00Z")) }

func TestOneScheduledPlanPerDate(t *testing.T) {
	for name, test := range map[string]struct {
		schedule, zone string
		lead           int
		// The daemon is installed at the first time, and runs between each pair.
		up   []string
		want []string
	}{
		"spring skips 02:30": {"30 2 * * *", "Europe/Paris", 0, []string{"2027-03-26T12:00", "2027-03-29T12:00"},
			[]string{"2027-03-27 at 27 01:30", "2027-03-28 at 28 01:30", "2027-03-29 at 29 00:30"}},
		"autumn repeats 02:30": {"30 2 * * *", "Europe/Paris", 0, []string{"2027-10-29T12:00", "2027-11-01T12:00"},
			[]string{"2027-10-30 at 30 00:30", "2027-10-31 at 31 01:30", "2027-11-01 at 01 01:30"}},
		"a skipped midnight": {"0 0 * * *", "America/Santiago", 0, []string{"2027-09-04T12:00", "2027-09-06T12:00"},
			[]string{"2027-09-05 at 05 04:00", "2027-09-06 at 06 03:00"}},
		"many firings a day": {"0 * * * *", "UTC", 0, []string{"2027-01-04T12:00", "2027-01-05T12:00"},
			[]string{"2027-01-04 at 04 13:00", "2027-01-05 at 05 00:00"}},
		"the evening before": {"0 22 * * *", "UTC", 1, []string{"2027-01-04T12:00", "2027-01-04T13:00", "2027-01-05T01:00", "2027-01-05T23:00"},
			[]string{"2027-01-05 at 05 01:00 late", "2027-01-06 at 05 22:00"}},
		"back inside the window": {"0 2 * * *", "UTC", 0, []string{"2027-01-04T00:00", "2027-01-04T01:00", "2027-01-04T03:00", "2027-01-04T09:00"},
			[]string{"2027-01-04 at 04 03:00"}},
		"down for days": {"0 2 * * *", "UTC", 0, []string{"2027-01-04T00:00", "2027-01-04T03:00", "2027-01-08T09:00", "2027-01-08T12:00"},
			[]string{"2027-01-04 at 04 02:00", "2027-01-08 at 08 09:00 late"}},
		"back just before a run": {"0 2 * * *", "UTC", 0, []string{"2027-01-04T00:00", "2027-01-04T01:00", "2027-01-06T01:00", "2027-01-06T12:00"},
			[]string{"2027-01-06 at 06 02:00"}},
		"Friday is made up once": {"0 2 * * 1-5", "UTC", 0, []string{"2027-01-07T12:00", "2027-01-07T13:00", "2027-01-09T08:00", "2027-01-11T03:00"},
			[]string{"2027-01-09 at 09 08:00 late", "2027-01-11 at 11 02:00"}},
		"the clock is set back": {"0 2 * * *", "UTC", 0, []string{"2027-01-04T00:00", "2027-01-05T03:00", "2027-01-04T01:00", "2027-01-05T03:00"},
			[]string{"2027-01-04 at 04 02:00", "2027-01-05 at 05 02:00"}},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			r := newRig(t, func(o *daemon.Options) {
				o.Settings.Schedule, o.Settings.Zone, o.Settings.LeadDays, o.Settings.Work = test.schedule, test.zone, test.lead, 1
			})
			r.setClock(at(test.up[0]))
			r.load()
			var got []string
			for span := range slices.Chunk(test.up, 2) {
				r.setClock(at(span[0]))
				r.restart()
				for now := at(span[0]); now.Before(at(span[1])); now = now.Add(30 * time.Minute) {
					r.setClock(now)
					if plan := must.Get(r.RunIfDue(t.Context())); plan != nil {
						got = append(got, plan.Date.String()+now.Format(" at 02 15:04")+strings.Repeat(" late", plan.WarningCounts["late-run"]))
					}
				}
			}
			if !slices.Equal(got, test.want) {
				t.Errorf("got %q, want %q", got, test.want)
			}
		})
	}
}

func TestBadSettingsAreNamed(t *testing.T) {
	for want, spoil := range map[string]func(*daemon.Settings){
		"never fires":       func(s *daemon.Settings) { s.Schedule = "0 2 30 2 *" },
		"its own setting":   func(s *daemon.Settings) { s.Schedule = "CRON_TZ=UTC" },
		"Sunday is 0":       func(s *daemon.Settings) { s.Schedule = "0 2 * * 7" },
		"schedule":          func(s *daemon.Settings) { s.Schedule = " " },
		"zone \"Mars\"":     func(s *daemon.Settings) { s.Zone = "Mars" },
		"algorithm \"x\"":   func(s *daemon.Settings) { s.Algorithm = "x" },
		"frozen_days is 21": func(s *daemon.Settings) { s.FrozenDays = 21 },
	} {
		settings := daemon.DefaultSettings()
		spoil(&settings)
		if err := settings.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
