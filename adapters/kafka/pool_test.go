package kafka

import (
	"bytes"
	"context"
	"fmt"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/backhaul/backhaul/internal/testkit"
)

func TestWorkersShareTasksAndTheirFaultsStayTheirOwn(t *testing.T) {
	t.Parallel()
	r := newRig(t)
	r.settings.RemoteWorkers, r.settings.CreateTopics = 4, true
	cluster.CreateTopic(t, r.settings.AnswersTopic, 1)
	r.start()
	remote := r.Remote()
	if _, err := remote.Search(t.Context(), []byte("task")); err == nil {
		t.Fatal("a task was answered with no worker")
	}

	var together sync.WaitGroup
	together.Add(3)
	search := func(ctx context.Context, task []byte) ([]byte, error) { //nolint:unparam // a Search must return an error
		switch string(task) {
		case "panic":
			panic("out of range")
		case "slow":
			<-ctx.Done()
		default: // No task ends before all three have started.
			together.Done()
			together.Wait()
		}
		return bytes.Repeat(task, 2), nil
	}
	worker := func(threads int) func() {
		return background(t, func(ctx context.Context) error { return Work(ctx, r.settings, threads, search, logger(t)) })
	}
	awaitWorkers := func(want int) {
		eventually(t, func() error {
			if got := remote.Workers(); got != want {
				return fmt.Errorf("%d workers, want %d", got, want)
			}
			return nil
		})
	}
	stopFirst := worker(1)
	worker(2)
	awaitWorkers(3)

	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	defer cancel()
	var searches sync.WaitGroup
	for range 3 {
		searches.Go(func() {
			task := noise(1 << 20) // Its answer is over the topic's limit.
			if answer, err := remote.Search(ctx, []byte(task)); err != nil || string(answer) != task+task {
				t.Errorf("got %d bytes and %v", len(answer), err)
			}
		})
	}
	searches.Wait()

	if _, err := remote.Search(ctx, []byte("panic")); err == nil || !strings.Contains(err.Error(), "out of range") {
		t.Fatalf("a panic gave %v", err)
	}
	brief, cancel := context.WithTimeout(ctx, 200*time.Millisecond)
	defer cancel()
	if _, err := remote.Search(brief, []byte("slow")); err == nil {
		t.Fatal("a slow worker's task did not fail")
	}
	stopFirst()
	awaitWorkers(2)
}
