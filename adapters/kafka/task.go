package kafka

import "context"

// task is a function that runs in the background until it is stopped.
type task struct {
	cancel context.CancelFunc
	done   chan struct{}
	err    error
}

func startTask(ctx context.Context, run func(context.Context) error) *task {
	ctx, cancel := context.WithCancel(ctx)
	t := &task{cancel: cancel, done: make(chan struct{})}
	go func() {
		defer close(t.done)
		t.err = run(ctx)
	}()
	return t
}

// wait returns the function's error, or nil if ctx ends first.
func (t *task) wait(ctx context.Context) error {
	select {
	case <-t.done:
		return t.err
	case <-ctx.Done():
		return nil
	}
}

func (t *task) stop() {
	t.cancel()
	<-t.done
}
