package state

import (
	"fmt"
	"slices"
	"time"

	"github.com/backhaul/backhaul/events"
)

// The kinds of notice. Each is also a kind of warning.
const (
	EventAhead   = "event-ahead"
	Outranked    = "outranked"
	FutureCount  = "future-count"
	FutureReport = "future-report"
	TooOld       = "too-old"
	Rejected     = "rejected-events"
	ReusedID     = "reused-id"
	Unplanned    = "unplanned-truck"
)

const (
	// clockTolerance is how far ahead a producer's clock may be without a notice.
	clockTolerance = 5 * time.Minute
	// countTolerance lets a count for a morning be sent on the evening before, in any zone.
	countTolerance = 12 * time.Hour
	// noticesPerKind bounds the notices between two runs. Further ones are only counted.
	noticesPerKind = 100
)

// Notice is something about a record that its sender and the next plan's reader must be told.
type Notice struct {
	Kind     string
	Position uint64
	Names
	// Source is that of the event.
	Source string
	Detail string
	// More counts the later notices that are told with this one. Those of one source are, unless they are Outranked.
	More int
	// Closed says that a run has seen the notice, so that it takes no more.
	Closed bool
}

// Ahead reports whether an event is dated well after a time.
func (s Stamp) Ahead(now time.Time) bool { return s.UnixNano > now.Add(clockTolerance).UnixNano() }

// AheadDetail says what it means that the event is dated ahead.
func (s Stamp) AheadDetail() string {
	return fmt.Sprintf("%s is dated %s, and outranks every correction dated before that", s.Label(), s.Time().Format(time.RFC3339))
}

// FutureCountDetail says what it means that the event is a count for a day to come.
func (s Stamp) FutureCountDetail(day events.Date, quantity int64) string {
	return fmt.Sprintf("%s is a count of %d for %s, a day still to come, and will replace the stock on that day", s.Label(), quantity, day)
}

// DayAhead reports whether nothing can have been counted or done on a day yet, at some time.
func DayAhead(day events.Date, at time.Time) bool { return day.Time().Sub(at) > countTolerance }

// IsOpeningCount reports whether a stock's only count begins a network that has not been planned yet.
// Such a count may well be for a day to come.
func (s *State) IsOpeningCount(stock *Stock) bool {
	return len(s.Plans) == 0 && stock != nil && len(stock.Counts) == 1
}

// Review returns the notice, if any, on an event that has been applied.
func (s *State) Review(position uint64, event events.Event, now time.Time) (Notice, bool) {
	if s.IsRetracted(event) || event.Type == events.TypeRetraction {
		return Notice{}, false
	}
	stamp := stampOf(position, event)
	notice := Notice{Position: position, Names: NamesOf(event.Data), Source: event.Source}
	by := s.outranker(stamp, event.Data, now)
	switch {
	case by.Known():
		notice.Kind = Outranked
		notice.Detail = fmt.Sprintf("%s is outranked by %s, which is dated %s; retract that one", stamp.Label(), by.Label(), by.Time().Format(time.RFC3339))
	case stamp.Ahead(now):
		notice.Kind, notice.Detail = EventAhead, stamp.AheadDetail()
	default:
		notice.Kind, notice.Detail = s.reviewDay(stamp, event.Data, now)
	}
	if dispatch, ok := event.Data.(events.Dispatched); ok && notice.Kind == "" && s.isUnplanned(dispatch) {
		notice.Kind, notice.Detail = Unplanned, unplannedDetail(stamp, dispatch)
	}
	return notice, notice.Kind != ""
}

func (s *State) isUnplanned(dispatch events.Dispatched) bool {
	_, published := s.Trucks[dispatch.Route]
	_, proposed := s.Proposal.route(dispatch.Route)
	return !published && !proposed && len(dispatch.Stops) > 0 && s.Reports[dispatch.Route] != nil
}

// unplannedDetail says what is assumed. The id may also be a mistyped one, whose load would count twice.
func unplannedDetail(stamp Stamp, dispatch events.Dispatched) string {
	detail := stamp.Label() + " reports a truck that no plan has, so it counts as a further one"
	if dispatch.Depot == "" {
		detail += "; it names no depot, so no depot's stock is lowered"
	}
	if slices.ContainsFunc(dispatch.Stops, func(stop events.Stop) bool { return stop.Date == 0 }) {
		detail += "; a stop without a date counts on the day that it left"
	}
	return detail
}

// reviewDay looks at the day that an event speaks of. A fact cannot lie ahead, and settled days cannot change.
func (s *State) reviewDay(stamp Stamp, data events.Payload, now time.Time) (kind, detail string) {
	var reported, last events.Date
	switch data := data.(type) {
	case events.Inventory:
		if DayAhead(data.Date, now) && !s.IsOpeningCount(s.Stocks[data.Site][data.Commodity]) {
			return FutureCount, stamp.FutureCountDetail(data.Date, data.Quantity)
		}
		last = data.Date
	case events.Demand:
		last = data.Start + events.Date(len(data.Quantities)-1)
	case events.Release:
		last = data.Start + events.Date(len(data.Quantities)-1)
	case events.Limit:
		last = data.Start + events.Date(len(data.Quantities)-1)
	case events.Fleet:
		last = data.Date
	case events.Dock:
		last = data.Date
	case events.Dispatched:
		reported, last = data.Date, data.Date
	case events.Delivered:
		reported, last = data.Date, data.Date
	}
	switch {
	case DayAhead(reported, now):
		return FutureReport, fmt.Sprintf("%s reports on %s, a day still to come, and is taken as it stands", stamp.Label(), reported)
	case last != 0 && last < s.Settled:
		return TooOld, fmt.Sprintf("%s speaks of %s, but the days before %s are settled and cannot change", stamp.Label(), last, s.Settled)
	}
	return "", ""
}

// outranker finds an event that overrides another only because it is dated in the future. Events of
// one source share a clock, so among them a clock that is a little fast does no harm.
func (s *State) outranker(stamp Stamp, data events.Payload, now time.Time) Stamp {
	for _, other := range s.stampsOn(data) {
		future := other.Ahead(now) || other.Source != stamp.Source && other.UnixNano > now.UnixNano()
		if future && other.compare(stamp) > 0 {
			return other
		}
	}
	return Stamp{}
}

// Receive folds in an event that was journalled at a time, and keeps the notice on it. A count
// for a day to come needs none, since it stays among the statements in force until that day.
func (s *State) Receive(position uint64, at time.Time, event events.Event) {
	s.ApplyEvent(position, event)
	if notice, found := s.Review(position, event, at); found && notice.Kind != FutureCount {
		s.note(notice)
	}
}

// ApplyRejection notes an event that was not taken in.
func (s *State) ApplyRejection(position uint64, rejected events.Rejected) {
	s.Rejected++
	s.note(Notice{Kind: Rejected, Position: position, Source: rejected.Source, Detail: refusal(position, rejected)})
}

// ApplyReusedID notes an event that was ignored as a repeat, although its content was new.
func (s *State) ApplyReusedID(position uint64, ignored events.Rejected) {
	s.note(Notice{Kind: ReusedID, Position: position, Source: ignored.Source, Detail: refusal(position, ignored)})
}

func refusal(position uint64, rejected events.Rejected) string {
	if rejected.ID == "" || rejected.Source == "" {
		return fmt.Sprintf("record %d: %s", position, rejected.Reason)
	}
	return Stamp{ID: rejected.ID, Source: rejected.Source, Position: position}.Label() + ": " + rejected.Reason
}

func (s *State) note(notice Notice) {
	open := 0
	for i := range s.Notices {
		other := &s.Notices[i]
		if other.Closed || other.Kind != notice.Kind {
			continue
		}
		open++
		if other.Source == notice.Source && notice.Kind != Outranked || open == noticesPerKind {
			other.More++
			return
		}
	}
	s.Notices = append(s.Notices, notice)
}

func (s *State) closeNotices() {
	for i := range s.Notices {
		s.Notices[i].Closed = true
	}
}

// forgetNotices drops what a plan has told.
func (s *State) forgetNotices(plan Published) {
	s.Notices = slices.DeleteFunc(s.Notices, func(notice Notice) bool { return notice.Position <= plan.Seen })
}
