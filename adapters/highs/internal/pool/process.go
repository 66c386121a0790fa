package pool

import (
	"context"
	"encoding/gob"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"time"

	"github.com/backhaul/backhaul/planner"
)

// greetingTime is how long a child may take to load its solver.
const greetingTime = 30 * time.Second

// process is the pool's end of a child.
type process struct {
	name              string
	command           *exec.Cmd
	requests, replies *os.File
	encoder           *gob.Encoder
	decoder           *gob.Decoder
}

func startProcess(ctx context.Context, command *exec.Cmd) (*process, error) {
	p, err := launch(command)
	if err != nil {
		return nil, fmt.Errorf("start a solver process: %w", err)
	}
	ctx, cancel := context.WithTimeout(ctx, greetingTime)
	defer cancel()
	spare := context.AfterFunc(ctx, p.kill)
	var greeting reply
	err = p.decoder.Decode(&greeting)
	if !spare() || err != nil {
		err = errors.Join(errors.New("the solver process did not start"), err, ctx.Err())
	} else {
		p.name, err = greeting.Name, greeting.err()
	}
	if err != nil {
		p.stop()
		return nil, err
	}
	return p, nil
}

func launch(command *exec.Cmd) (*process, error) {
	theirRequests, requests, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	replies, theirReplies, err := os.Pipe()
	if err != nil {
		return nil, errors.Join(err, theirRequests.Close(), requests.Close())
	}
	command.ExtraFiles = []*os.File{theirRequests, theirReplies}
	err = command.Start()
	_, _ = theirRequests.Close(), theirReplies.Close()
	if err != nil {
		return nil, errors.Join(err, requests.Close(), replies.Close())
	}
	return &process{
		command: command, requests: requests, replies: replies,
		encoder: gob.NewEncoder(requests), decoder: gob.NewDecoder(replies),
	}, nil
}

// solve kills the process when ctx ends. With an error it also returns the last point that it heard of.
func (p *process) solve(ctx context.Context, problem *planner.MILP, limits planner.MILPLimits) (planner.MILPAnswer, error) {
	spare := context.AfterFunc(ctx, p.kill)
	answer, err := p.exchange(problem, limits)
	if !spare() {
		err = context.Cause(ctx)
	}
	return answer, err
}

func (p *process) exchange(problem *planner.MILP, limits planner.MILPLimits) (planner.MILPAnswer, error) {
	var best planner.MILPAnswer
	if err := p.encoder.Encode(request{problem, limits}); err != nil {
		return best, fmt.Errorf("the solver process has gone: %w", err)
	}
	for {
		var next reply
		if err := p.decoder.Decode(&next); err != nil {
			return best, fmt.Errorf("the solver process broke off: %w", err)
		}
		if err := errors.Join(next.err(), problem.Verify(next.Answer)); err != nil {
			if next.Final {
				return best, err
			}
			continue
		}
		best = next.Answer
		if next.Final {
			return best, nil
		}
	}
}

// kill also closes the pipes, so that nothing waits for a process that is slow to die.
func (p *process) kill() {
	_, _, _ = p.command.Process.Kill(), p.requests.Close(), p.replies.Close()
}

func (p *process) stop() {
	p.kill()
	_ = p.command.Wait()
}
