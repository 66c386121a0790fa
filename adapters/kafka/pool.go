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

// suspensionTime is a little longer than the group takes to drop a dead member.
const suspensionTime = 7 * time.Second

// workerPool sends each task to a partition of an idle member of the workers' group.
type workerPool struct {
	client   *wire.Client
	settings Settings

	mutex sync.Mutex
	// members maps each member of the group to its partitions.
	members   map[string][]int
	busy      map[string]bool
	suspended map[string]suspension
	waiting   map[string]chan *message.Message
}

// suspension keeps tasks from a member that missed a deadline, until it answers after all, or the group has
// had time to drop it.
type suspension struct {
	task  string
	until time.Time
}

func newWorkerPool(client *wire.Client, settings Settings) *workerPool {
	return &workerPool{
		client: client, settings: settings,
		busy: map[string]bool{}, suspended: map[string]suspension{}, waiting: map[string]chan *message.Message{},
	}
}

func (p *workerPool) run(ctx context.Context) {
	subscriber := &pubsub.Subscriber{Client: p.client, SkipBacklog: true}
	answers, _ := subscriber.Subscribe(ctx, p.settings.AnswersTopic) // Only a closed one fails.
	var watching sync.WaitGroup
	defer watching.Wait()
	watching.Go(func() { p.watchMembers(ctx) })
	for answer := range answers {
		p.mutex.Lock()
		if waiter, ok := p.waiting[answer.UUID]; ok {
			delete(p.waiting, answer.UUID)
			waiter <- answer
		}
		maps.DeleteFunc(p.suspended, func(_ string, silent suspension) bool { return silent.task == answer.UUID })
		p.mutex.Unlock()
		answer.Ack()
	}
}

func (p *workerPool) watchMembers(ctx context.Context) {
	for live := true; live; live = wire.Sleep(ctx, time.Second) {
		_ = p.client.Retry(ctx, "list the workers", func() error { // Only ctx ends it.
			members, err := p.client.Members(ctx, p.settings.workerGroup(), p.settings.TasksTopic)
			p.setMembers(members)
			return err
		})
	}
}

func (p *workerPool) setMembers(members map[string][]int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if len(members) != len(p.members) {
		p.client.Log.Info("remote workers changed", "threads", len(members))
	}
	p.members = members
	maps.DeleteFunc(p.suspended, func(_ string, silent suspension) bool { return time.Now().After(silent.until) })
}

// idle lists the members that can take a task. The caller holds the mutex.
func (p *workerPool) idle() (members []string) {
	for member := range p.members {
		_, suspended := p.suspended[member]
		if !suspended && !p.busy[member] && len(members)+len(p.busy) < p.settings.RemoteWorkers {
			members = append(members, member)
		}
	}
	return members
}

// Workers returns how many tasks can start right now.
func (p *workerPool) Workers() int {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	return len(p.idle())
}

// Search hands a task to a worker and returns its answer, or an error once ctx ends.
func (p *workerPool) Search(ctx context.Context, task []byte) ([]byte, error) {
	msg := message.NewMessage(rand.Text(), task)
	if deadline, ok := ctx.Deadline(); ok {
		msg.Metadata.Set(deadlineHeader, deadline.UTC().Format(time.RFC3339Nano))
	}
	answers := make(chan *message.Message, 1)
	member, partition, ok := p.reserve(msg.UUID, answers)
	if !ok {
		return nil, errors.New("no worker is idle")
	}
	defer p.release(member, msg.UUID)
	if err := p.client.Write(ctx, p.settings.TasksTopic, partition, pubsub.ToRecord(msg)); err != nil {
		return nil, err
	}
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case answer := <-answers:
		if failure := answer.Metadata.Get(failureHeader); failure != "" {
			p.client.Log.Warn("a worker failed", "error", failure)
			return nil, fmt.Errorf("worker: %s", failure)
		}
		p.client.Log.Debug("a worker answered in time", "member", member)
		return answer.Payload, nil
	}
}

func (p *workerPool) reserve(id string, answers chan *message.Message) (member string, partition int, ok bool) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	idle := p.idle()
	if len(idle) == 0 {
		return "", 0, false
	}
	member = idle[0]
	p.busy[member], p.waiting[id] = true, answers
	return member, p.members[member][0], true
}

func (p *workerPool) release(member, id string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if _, unanswered := p.waiting[id]; unanswered {
		p.suspended[member] = suspension{id, time.Now().Add(suspensionTime)}
	}
	delete(p.busy, member)
	delete(p.waiting, id)
}
