package pool

import (
	"encoding/gob"
	"errors"
	"os"
	"os/signal"
	"syscall"

	"github.com/backhaul/backhaul/planner"
)

// A child's pipes. They are not its standard streams, because native code may print to those.
const (
	requestsFile = 3
	repliesFile  = 4
)

type request struct {
	Problem *planner.MILP
	Limits  planner.MILPLimits
}

// reply is a child's greeting, a better point found on the way, or the end of a solve.
type reply struct {
	Name   string
	Answer planner.MILPAnswer
	Error  string
	Final  bool
}

// SolveFunc solves one problem, and tells improved of each better point on the way.
type SolveFunc func(problem *planner.MILP, limits planner.MILPLimits, improved func(planner.MILPAnswer)) (planner.MILPAnswer, error)

// Serve is the life of a child process. It loads a solver, greets the pool with that solver's name,
// and answers requests. It ends the process, even in the middle of a solve, once the pool has gone.
func Serve(load func() (name string, solve SolveFunc, err error)) {
	// These reach the whole process group, and it is for the pool to decide when a child ends.
	signal.Ignore(os.Interrupt, syscall.SIGTERM)
	replies := gob.NewEncoder(os.NewFile(repliesFile, "replies"))
	send := func(r reply, err error) {
		if err != nil {
			r.Error = err.Error()
		}
		if replies.Encode(r) != nil {
			os.Exit(1)
		}
	}
	name, solve, err := load()
	if send(reply{Name: name, Final: true}, err); err != nil {
		os.Exit(1)
	}
	requests := make(chan request)
	go readRequests(requests)
	for next := range requests {
		answer, err := solve(next.Problem, next.Limits, func(better planner.MILPAnswer) { send(reply{Answer: better}, nil) })
		send(reply{Answer: answer, Final: true}, err)
	}
}

func readRequests(requests chan<- request) {
	decoder := gob.NewDecoder(os.NewFile(requestsFile, "requests"))
	for {
		var next request
		if decoder.Decode(&next) != nil {
			syscall.Exit(0)
		}
		requests <- next
	}
}

func (r reply) err() error {
	if r.Error == "" {
		return nil
	}
	return errors.New(r.Error)
}
