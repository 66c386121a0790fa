package schedule

import (
	"errors"
	"fmt"
	"strings"
	"time"
	_ "time/tzdata" // Containers often have no zone files.

	"github.com/robfig/cron/v3"

	"github.com/backhaul/backhaul/events"
)

const lookBackDays = 31

// Cron fires at most once a day, by the wall clock of a zone. So a time that the spring change
// skips fires an hour away, and one that autumn repeats fires once.
type Cron struct {
	wall cron.Schedule
	zone *time.Location
}

// Parse takes five fields, or six with seconds first, or a word such as @daily.
func Parse(expression string, zone *time.Location) (*Cron, error) {
	if strings.Contains(expression, "TZ=") {
		return nil, errors.New("name the zone in its own setting, not in the schedule")
	}
	fields := cron.SecondOptional | cron.Minute | cron.Hour | cron.Dom | cron.Month | cron.Dow | cron.Descriptor
	wall, err := cron.NewParser(fields).Parse("TZ=UTC " + strings.TrimSpace(expression))
	if err != nil {
		return nil, fmt.Errorf("%q: %w (Sunday is 0 or SUN)", expression, err)
	}
	if wall.Next(time.Date(2024, 1, 1, 0, 0, 0, 0, time.UTC)).IsZero() {
		return nil, fmt.Errorf("%q never fires", expression)
	}
	return &Cron{wall, zone}, nil
}

// Firing is the moment at which a day's run is due.
type Firing struct {
	Day events.Date
	At  time.Time
}

// Last returns the latest firing that is due by now, if there has been one since the given time.
func (c *Cron) Last(since, now time.Time) (Firing, bool) {
	today := events.DateOf(now.In(c.zone))
	for day := today; day >= max(today-lookBackDays, events.DateOf(since.In(c.zone))); day-- {
		if firing := c.from(day, since); firing.Day == day && !firing.At.After(now) {
			return firing, true
		}
	}
	return Firing{}, false
}

// Next returns the first firing after now.
func (c *Cron) Next(since, now time.Time) Firing {
	today := events.DateOf(now.In(c.zone))
	if firing := c.from(today, since); firing.At.After(now) {
		return firing
	}
	return c.from(today+1, since)
}

// from returns the first firing on or after a day that comes later than since.
func (c *Cron) from(day events.Date, since time.Time) Firing {
	after := day.Time().Add(-time.Second)
	if first := relabel(since.In(c.zone), time.UTC); first.After(after) {
		after = first
	}
	wall := c.wall.Next(after)
	return Firing{events.DateOf(wall), relabel(wall, c.zone)}
}

// relabel keeps what the clock shows and changes its zone.
func relabel(t time.Time, zone *time.Location) time.Time {
	return time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, zone)
}
