package kafka

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"sync"
	"time"

	"github.com/backhaul/backhaul/adapters/kafka/internal/replication"
	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/store"
)

// A new leader looks back this far for plans of another installation.
const (
	foreignRecords = 10_000
	foreignAge     = 48 * time.Hour
)

// foreignPlans holds the ids of the plans on the plans topic that are not in the journal.
type foreignPlans struct {
	mutex sync.Mutex
	ids   map[string]bool
}

func (f *foreignPlans) add(id string) (isNew bool) {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.ids == nil {
		f.ids = map[string]bool{}
	}
	isNew, f.ids[id] = !f.ids[id], true
	return isNew
}

// ForeignPlans counts the plans seen on the plans topic that another installation has made.
func (l *Link) ForeignPlans() uint64 {
	l.foreign.mutex.Lock()
	defer l.foreign.mutex.Unlock()
	return uint64(len(l.foreign.ids))
}

func (l *Link) watchForForeignPlans(ctx context.Context) {
	topic := l.settings.PlansTopic
	l.client.FollowTopic(ctx, topic, func(partition int) {
		cursor, forbidden := wire.Cursor{Topic: topic, Partition: partition}, false
		err := l.client.Retry(ctx, "read "+topic, func() error {
			span, err := l.client.Span(ctx, topic, partition)
			if err == nil {
				cursor.Next = max(span.Start, span.End-foreignRecords)
				_, _, err = l.client.Fetch(ctx, topic, partition, span.End, 0)
			}
			forbidden = errors.Is(err, wire.ErrForbidden)
			if forbidden {
				return nil
			}
			return err
		})
		if forbidden {
			l.client.Log.Info("without the right to read the plans topic, another installation's plans on it go unnoticed", "topic", topic)
		} else if err == nil {
			l.client.Follow(ctx, cursor, func(step wire.Fetched) bool {
				for _, record := range step.Records {
					l.checkPlan(ctx, record)
				}
				return true
			})
		}
	})
}

func (l *Link) checkPlan(ctx context.Context, record wire.Record) {
	if time.Since(record.Time) > foreignAge || !bytes.Contains(record.Value, []byte(events.TypePlan)) {
		return
	}
	// The other installation may be another release, so only the fields that are needed are read.
	var event struct {
		Type, Source string
		Data         struct{ ID, Date string }
	}
	if err := json.Unmarshal(record.Value, &event); err != nil || event.Type != events.TypePlan {
		return
	}
	plan := event.Data
	if _, err := l.journal.Find(daemon.KindPlan, event.Source, plan.ID); !errors.Is(err, store.ErrNotFound) {
		return
	}
	// The plan is not foreign if it comes from a standby that has taken over unnoticed.
	for l.member != nil && ctx.Err() == nil {
		_, err := l.member.Fence(ctx)
		if err == nil || errors.Is(err, replication.ErrAlone) {
			break
		}
	}
	if ctx.Err() != nil {
		return
	}
	isNew := l.foreign.add(plan.ID)
	if isNew {
		l.client.Log.Warn("another installation publishes plans on this topic, so suppliers may get two plans for one night; "+
			"stop one, or give both the same kafka.journal_topic to make one a standby",
			"topic", l.settings.PlansTopic, "plan", plan.ID, "date", plan.Date)
	}
}
