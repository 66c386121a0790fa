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
	// A shared stint must outlast the trip to a worker and back, and leave the run many price updates.
	shortestSharedStint = 250 * time.Millisecond
	longestSharedStint  = 2 * time.Second
	sharedStintsPerRun  = 1000
	// Beyond this, more loans lose more at their borders than their work gains.
	fewestCustomersPerLoan = 50
	longestRest            = 256
)

// crew is what the run has learnt about its remote workers.
type crew struct {
	// pace is the work that a remote worker gets, as a share of a local one's.
	pace float64
	// After a stint in which no worker answered, the next rest rounds are local, and twice as many the next time.
	rest, nextRest int
}

func newCrew() crew { return crew{pace: 0.5, nextRest: 1} }

func (s *search) sharedStintTime() time.Duration {
	return min(max(s.job.Clock.Limit()/sharedStintsPerRun, shortestSharedStint), longestSharedStint)
}

// availableHelpers returns how many regions of the next stint go to other machines. The strict end of a
// pass stays local, so a lost worker cannot hold up the plan.
func (s *search) availableHelpers(c climate, left float64) int {
	const fewestStintsLeft = 8
	if c.band == 0 || left*float64(s.job.Clock.Limit()) < fewestStintsLeft*float64(s.sharedStintTime()) {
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
	return min(int(workers), max(1, len(s.job.Instance.Customers)/fewestCustomersPerLoan-s.workers()))
}

// errand is a loan on its way.
type errand struct {
	loan         *anneal.Loan
	task, answer []byte
}

func (s *search) sharedStint(ctx context.Context, c climate, helpers int) error {
	duration := s.sharedStintTime()
	s.prices.Update(s.state, c.band, priceShare(int64(s.job.Clock.Limit()/duration)))
	work, errands := s.budget.workIn(duration), make([]errand, helpers)
	for i, loan := range s.state.Lend(helpers, s.workers()+helpers, &s.random) {
		task, err := pack(loan.Task(int64(s.crew.pace*float64(work))/int64(s.workers()), c.temperature, s.menu, &s.random))
		if err != nil {
			return err
		}
		errands[i] = errand{loan: loan, task: task}
	}

	wait := s.send(ctx, errands, duration+duration/4)
	err := s.stint(s.state, work, c.temperature)
	wait()
	adopted := 0
	for _, e := range errands {
		taken, failure := s.receive(ctx, e, c.temperature)
		if err = errors.Join(err, failure); taken {
			adopted++
		}
	}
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
			e.loan.End()
			return noAnswer
		}
		if e.loan.Adopt(routes, temperature) != nil {
			return noAnswer
		}
		return int64(crc32.ChecksumIEEE(answer))
	}
	checksum := s.job.Clock.Observe(func() int64 { return adopt(e.answer) })
	switch {
	case !s.job.Clock.Replaying():
	case checksum == noAnswer:
		e.loan.End()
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
