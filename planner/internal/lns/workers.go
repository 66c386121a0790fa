package lns

import (
	"context"
	"errors"
	"hash/crc32"
	"sync"
	"time"

	"github.com/backhaul/backhaul/planner/internal/lns/remote"
	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	// A shared sweep must outlast the trip to a worker and back, and leave the run many price updates.
	shortestSharedSweep = 250 * time.Millisecond
	longestSharedSweep  = 2 * time.Second
	sharedSweepsPerRun  = 1000
	// Beyond this, more workers lose more at their borders than their work gains.
	fewestCustomersPerWorker = 50
	longestPause             = 256
)

// pacing is what the run has learnt about its remote workers.
type pacing struct {
	// share is the work that a remote worker gets, as a share of a local searcher's.
	share float64
	// After a sweep in which no worker answered, so many rounds are local. The next pause is twice as long.
	pause, nextPause int
}

func newPacing() pacing { return pacing{share: 0.5, nextPause: 1} }

func (s *search) sharedSweepTime() time.Duration {
	return min(max(s.job.Clock.Limit()/sharedSweepsPerRun, shortestSharedSweep), longestSharedSweep)
}

// availableWorkers returns how many regions of the next sweep go to other machines. The strict end of a
// pass stays local, so a lost worker cannot hold up the plan.
func (s *search) availableWorkers(c conditions, left float64) int {
	const fewestSweepsLeft = 8
	if c.band == 0 || left*float64(s.job.Clock.Limit()) < fewestSweepsLeft*float64(s.sharedSweepTime()) {
		return 0
	}
	if s.pacing.pause > 0 {
		s.pacing.pause--
		return 0
	}
	workers := s.job.Clock.Observe(func() int64 {
		if s.job.Remote == nil {
			return 0
		}
		return int64(s.job.Remote.Workers())
	})
	if workers <= 0 {
		s.pacing.pause = 16
	}
	return min(int(workers), max(1, len(s.job.Instance.Customers)/fewestCustomersPerWorker-searchersOf(s.job)))
}

// request is an assignment on its way to a worker and back.
type request struct {
	assignment   *remote.Assignment
	task, answer []byte
}

func (s *search) sharedSweep(ctx context.Context, c conditions, workers int) error {
	duration := s.sharedSweepTime()
	s.prices.Update(s.pool.Solution.Stock, c.band, priceShare(int64(s.job.Clock.Limit()/duration)))
	work, requests := s.budget.workIn(duration), make([]request, workers)
	for i, assignment := range remote.Assign(s.pool.Solution, workers, searchersOf(s.job)+workers, &s.random) {
		task, err := assignment.Task(int64(s.pacing.share*float64(work))/int64(searchersOf(s.job)), c.temperature, s.weights, &s.random)
		if err != nil {
			return err
		}
		requests[i] = request{assignment: assignment, task: task}
	}

	wait := s.send(ctx, requests, duration+duration/4)
	s.budget.spend(work)
	err := s.sweep(s.replica, s.pool, work, c.temperature)
	wait()
	adopted := 0
	for _, r := range requests {
		taken, failure := s.receive(ctx, r, c.temperature)
		err = errors.Join(err, failure)
		if taken {
			adopted++
		}
	}
	s.pacing.learn(adopted, workers)
	s.job.Stats.Add(run.Operator{Name: "remote", Calls: int64(adopted)})
	return err
}

// send starts the requests, and returns a function that waits for their answers or their deadline.
func (s *search) send(ctx context.Context, requests []request, timeout time.Duration) (wait func()) {
	if s.job.Clock.Replaying() {
		return func() {}
	}
	ctx, cancel := context.WithTimeout(ctx, timeout)
	var group sync.WaitGroup
	for i := range requests {
		group.Go(func() {
			if answer, err := s.job.Remote.Search(ctx, requests[i].task); err == nil {
				requests[i].answer = answer
			}
		})
	}
	return func() {
		group.Wait()
		cancel()
	}
}

// receive adopts a request's answer if it is sound. The trace keeps only the answer's checksum, since
// a replay can work the answer out again.
func (s *search) receive(ctx context.Context, r request, temperature float64) (adopted bool, err error) {
	const noAnswer = -1
	adopt := func(answer []byte) int64 {
		if err := r.assignment.Adopt(answer, temperature); err != nil {
			return noAnswer
		}
		return int64(crc32.ChecksumIEEE(answer))
	}
	checksum := s.job.Clock.Observe(func() int64 { return adopt(r.answer) })
	switch {
	case !s.job.Clock.Replaying():
	case checksum == noAnswer:
		r.assignment.Cancel()
	default:
		answer, err := remote.Answer(ctx, r.task)
		repeated := adopt(answer)
		if repeated != checksum {
			return false, errors.Join(errors.New("a worker's answer cannot be repeated: it may have run another build"), err)
		}
	}
	return checksum != noAnswer, nil
}

func (p *pacing) learn(adopted, sent int) {
	if adopted == sent {
		p.share = min(1, p.share*1.05)
	} else {
		p.share = max(0.1, p.share*0.8)
	}
	if adopted == 0 {
		p.pause, p.nextPause = p.nextPause, min(2*p.nextPause, longestPause)
	} else {
		p.nextPause = 1
	}
}
