package lns

import (
	"context"
	"errors"
	"hash/crc32"
	"sync"
	"time"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	// A shared step must outlast the trip to a worker and back, and leave the run many price updates.
	shortestSharedStep = 250 * time.Millisecond
	longestSharedStep  = 2 * time.Second
	sharedStepsPerRun  = 1000
	// Beyond this, more parts lose more at their borders than their work gains.
	fewestCustomersPerRemotePart = 50
	longestRest                  = 256
)

// crew is what the run has learnt about its remote workers.
type crew struct {
	// pace is the work that a remote part gets, as a share of a local one's.
	pace float64
	// After a step in which no worker answered, the next rest rounds are local, and twice as many the next time.
	rest, nextRest int
}

func newCrew() crew { return crew{pace: 0.5, nextRest: 1} }

func (s *search) sharedStepTime() time.Duration {
	return min(max(s.job.Clock.Limit()/sharedStepsPerRun, shortestSharedStep), longestSharedStep)
}

// availableHelpers returns how many parts of the next step go to other machines. The strict end of a
// pass stays local, so a lost worker cannot hold up the plan.
func (s *search) availableHelpers(c climate, left float64) int {
	const fewestStepsLeft = 8
	if c.band == 0 || left*float64(s.job.Clock.Limit()) < fewestStepsLeft*float64(s.sharedStepTime()) {
		return 0
	}
	if s.crew.rest > 0 {
		s.crew.rest--
		return 0
	}
	workers := s.job.Clock.Observe(func() int64 {
		if s.job.Remote == nil {
			return 0
		}
		return int64(s.job.Remote.Workers())
	})
	if workers <= 0 {
		s.crew.rest = 16
	}
	return min(int(workers), max(1, len(s.job.Instance.Customers)/fewestCustomersPerRemotePart-s.localParts()))
}

// errand is a part that is away.
type errand struct {
	part         *anneal.Part
	task, answer []byte
}

func (s *search) sharedStep(ctx context.Context, c climate, helpers int) error {
	local, duration := s.localParts(), s.sharedStepTime()
	s.prices.Update(s.state, c.band, priceShare(int64(s.job.Clock.Limit()/duration)))
	parts, work := s.state.Split(local+helpers, &s.random), s.budget.workIn(duration)/int64(local)
	errands := make([]errand, helpers)
	for i := range errands {
		part := parts[local+i]
		task, err := pack(part.Task(int64(s.crew.pace*float64(work)), c.temperature, s.menu))
		if err != nil {
			return err
		}
		errands[i] = errand{part: part, task: task}
	}

	wait := s.send(ctx, errands, duration+duration/4)
	err := run.Parallel(local, s.job.Threads, func(i int) { parts[i].Search(work, c.temperature, s.menu) })
	wait()
	adopted := 0
	for _, e := range errands {
		taken, failure := s.receive(ctx, e, c.temperature)
		if err = errors.Join(err, failure); taken {
			adopted++
		}
	}
	s.state.Merge(parts)
	s.menu.Learn(parts[:local])
	s.budget.spend(work * int64(local))
	s.crew.learn(adopted, helpers)
	s.job.Stats.Add(run.Operator{Name: "remote", Calls: int64(adopted)})
	return err
}

// send starts the errands, and returns a function that waits for their answers or their deadline.
func (s *search) send(ctx context.Context, errands []errand, patience time.Duration) (wait func()) {
	if s.job.Clock.Replaying() {
		return func() {}
	}
	ctx, cancel := context.WithTimeout(ctx, patience)
	var group sync.WaitGroup
	for i := range errands {
		group.Go(func() {
			if answer, err := s.job.Remote.Search(ctx, errands[i].task); err == nil {
				errands[i].answer = answer
			}
		})
	}
	return func() {
		group.Wait()
		cancel()
	}
}

// receive adopts an errand's answer if it is sound. The trace keeps only the answer's checksum, since
// a replay can work the answer out again.
func (s *search) receive(ctx context.Context, e errand, temperature float64) (adopted bool, err error) {
	const noAnswer = -1
	adopt := func(answer []byte) int64 {
		routes, err := unpackRoutes(answer)
		if err != nil {
			e.part.Abandon()
			return noAnswer
		}
		if e.part.Adopt(routes, temperature) != nil {
			return noAnswer
		}
		return int64(crc32.ChecksumIEEE(answer))
	}
	checksum := s.job.Clock.Observe(func() int64 { return adopt(e.answer) })
	switch {
	case !s.job.Clock.Replaying():
	case checksum == noAnswer:
		e.part.Abandon()
	default:
		answer, err := SearchTask(ctx, e.task)
		if adopt(answer) != checksum {
			return false, errors.Join(errors.New("a worker's answer cannot be repeated: it may have run another build"), err)
		}
	}
	return checksum != noAnswer, nil
}

func (c *crew) learn(adopted, sent int) {
	if adopted == sent {
		c.pace = min(1, c.pace*1.05)
	} else {
		c.pace = max(0.1, c.pace*0.8)
	}
	if adopted == 0 {
		c.rest, c.nextRest = c.nextRest, min(2*c.nextRest, longestRest)
	} else {
		c.nextRest = 1
	}
}
