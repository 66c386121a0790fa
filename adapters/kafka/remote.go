package kafka

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"

	"github.com/backhaul/backhaul/adapters/kafka/internal/pubsub"
	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
)

// An answer has its task's message id.
const (
	deadlineHeader = "backhaul_deadline"
	failureHeader  = "backhaul_failure"
)

// remote sends each task to a partition of an idle member of the workers' group.
type remote struct {
	client   *wire.Client
	settings Settings

	mutex sync.Mutex
	// members maps each to its partitions.
	members map[string][]int
	busy    map[string]bool
	resting map[string]rest
	waiting map[string]chan *message.Message
}

// rest keeps tasks from a member that missed a deadline, until it answers after all, or the group has
// had time to drop it.
type rest struct {
	task  string
	until time.Time
}

func newRemote(client *wire.Client, settings Settings) *remote {
	return &remote{
		client: client, settings: settings,
		busy: map[string]bool{}, resting: map[string]rest{}, waiting: map[string]chan *message.Message{},
	}
}

func (r *remote) run(ctx context.Context) {
	subscriber := &pubsub.Subscriber{Client: r.client, SkipBacklog: true}
	answers, _ := subscriber.Subscribe(ctx, r.settings.AnswersTopic) // Only a closed one fails.
	var watching sync.WaitGroup
	defer watching.Wait()
	watching.Go(func() { r.watchMembers(ctx) })
	for answer := range answers {
		r.mutex.Lock()
		if waiter, ok := r.waiting[answer.UUID]; ok {
			delete(r.waiting, answer.UUID)
			waiter <- answer
		}
		maps.DeleteFunc(r.resting, func(_ string, silent rest) bool { return silent.task == answer.UUID })
		r.mutex.Unlock()
		answer.Ack()
	}
}

func (r *remote) watchMembers(ctx context.Context) {
	for live := true; live; live = wire.Sleep(ctx, time.Second) {
		_ = r.client.Retry(ctx, "list the workers", func() error { // Only ctx ends it.
			members, err := r.client.Members(ctx, r.settings.workerGroup(), r.settings.TasksTopic)
			r.setMembers(members)
			return err
		})
	}
}

func (r *remote) setMembers(members map[string][]int) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if len(members) != len(r.members) {
		r.client.Log.Info("remote workers changed", "threads", len(members))
	}
	r.members = members
	maps.DeleteFunc(r.resting, func(_ string, silent rest) bool { return time.Now().After(silent.until) })
}

// idle needs the mutex.
func (r *remote) idle() (members []string) {
	for member := range r.members {
		_, resting := r.resting[member]
		if !resting && !r.busy[member] && len(members)+len(r.busy) < r.settings.RemoteWorkers {
			members = append(members, member)
		}
	}
	return members
}

// Workers returns how many tasks can start right now.
func (r *remote) Workers() int {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return len(r.idle())
}

// Search hands a task to a worker and returns its answer, or an error once ctx ends.
func (r *remote) Search(ctx context.Context, task []byte) ([]byte, error) {
	msg := message.NewMessage(rand.Text(), task)
	if deadline, ok := ctx.Deadline(); ok {
		msg.Metadata.Set(deadlineHeader, deadline.UTC().Format(time.RFC3339Nano))
	}
	answers := make(chan *message.Message, 1)
	member, partition, ok := r.reserve(msg.UUID, answers)
	if !ok {
		return nil, errors.New("no worker is idle")
	}
	defer r.release(member, msg.UUID)
	if err := r.client.Write(ctx, r.settings.TasksTopic, partition, pubsub.ToRecord(msg)); err != nil {
		return nil, err
	}
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case answer := <-answers:
		if failure := answer.Metadata.Get(failureHeader); failure != "" {
			r.client.Log.Warn("a worker failed", "error", failure)
			return nil, fmt.Errorf("worker: %s", failure)
		}
		r.client.Log.Debug("a worker answered in time", "member", member)
		return answer.Payload, nil
	}
}

func (r *remote) reserve(id string, answers chan *message.Message) (member string, partition int, ok bool) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	idle := r.idle()
	if len(idle) == 0 {
		return "", 0, false
	}
	member = idle[0]
	r.busy[member], r.waiting[id] = true, answers
	return member, r.members[member][0], true
}

func (r *remote) release(member, id string) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if _, unanswered := r.waiting[id]; unanswered {
		r.resting[member] = rest{id, time.Now().Add(7 * time.Second)}
	}
	delete(r.busy, member)
	delete(r.waiting, id)
}
