package kafka

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/ThreeDotsLabs/watermill/message"

	"github.com/backhaul/backhaul/adapters/kafka/internal/pubsub"
	"github.com/backhaul/backhaul/adapters/kafka/internal/wire"
)

// clockSlack is how far a worker's clock may be ahead of the daemon's before it drops live tasks.
const clockSlack = 2 * time.Second

// Search answers one task.
type Search func(ctx context.Context, task []byte) ([]byte, error)

// Work answers tasks until ctx ends. Each thread is a member of the workers' group, so that the
// daemon can see how many there are and give each one task at a time.
func Work(ctx context.Context, settings Settings, threads int, search Search, log *slog.Logger) error {
	client, err := wire.New(settings.Access, log, settings.TasksTopic, settings.AnswersTopic)
	if err != nil {
		return err
	}
	defer client.Close()
	publisher := &pubsub.Publisher{Client: client}
	return runHandlers(ctx, log, func(router *message.Router) {
		for thread := range threads {
			subscriber := &pubsub.Subscriber{Client: client, Group: settings.workerGroup(), SkipBacklog: true}
			router.AddConsumerHandler(fmt.Sprint("search ", thread), settings.TasksTopic, subscriber, func(task *message.Message) error {
				answer, wanted := answerTask(task, search, log)
				if !wanted {
					return nil
				}
				if err := publisher.Publish(settings.AnswersTopic, answer); err != nil && ctx.Err() == nil {
					log.Warn("an answer is lost", "error", err)
				}
				return nil // A second try would come too late.
			})
		}
	})
}

func answerTask(task *message.Message, search Search, log *slog.Logger) (answer *message.Message, wanted bool) {
	ctx := task.Context()
	if deadline, err := time.Parse(time.RFC3339Nano, task.Metadata.Get(deadlineHeader)); err == nil {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, deadline.Add(clockSlack))
		defer cancel()
	}
	if ctx.Err() != nil {
		log.Debug("dropped a task that is past its deadline", "task", task.UUID)
		return nil, false
	}
	started := time.Now()
	payload, err := searchRecovering(ctx, search, task.Payload)
	answer = message.NewMessage(task.UUID, payload)
	answer.SetContext(task.Context())
	switch {
	case ctx.Err() != nil:
		return nil, false
	case err != nil:
		log.Warn("a task failed", "task", task.UUID, "error", err)
		answer.Metadata.Set(failureHeader, err.Error())
	default:
		log.Debug("answered a task", "task", task.UUID, "took", time.Since(started))
	}
	return answer, true
}

// searchRecovering keeps a task that panics from coming back for ever.
func searchRecovering(ctx context.Context, search Search, task []byte) (answer []byte, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return search(ctx, task)
}
