// Package pool runs solves in child processes, one at a time in each, so that a solver that hangs,
// crashes or lies costs one solve and nothing more.
package pool

import (
	"context"
	"errors"
	"os/exec"
	"sync"
	"time"

	"github.com/backhaul/backhaul/planner"
)

const (
	// A solve may overrun its time limit by a tenth, plus grace, before its process is killed.
	grace = 500 * time.Millisecond
	// idleTime is how long unused children keep their memory.
	idleTime = time.Minute
)

var (
	errClosed  = errors.New("the solver is closed")
	errOverrun = errors.New("the solver process overran its time limit and was killed")
)

// Pool is a planner.MILPSolver.
type Pool struct {
	// Name is what the first child called its solver.
	Name    string
	command func() *exec.Cmd
	slots   chan struct{}
	closed  context.Context
	close   context.CancelFunc
	closing sync.Once
	reaper  *time.Timer

	mutex sync.Mutex
	idle  []*process
}

// Open starts one child to see that it works, and later up to size. The command must call Serve.
func Open(command func() *exec.Cmd, size int) (*Pool, error) {
	first, err := startProcess(context.Background(), command())
	if err != nil {
		return nil, err
	}
	p := &Pool{Name: first.name, command: command, slots: make(chan struct{}, size), idle: []*process{first}}
	p.closed, p.close = context.WithCancel(context.Background())
	p.reaper = time.AfterFunc(idleTime, p.stopIdle)
	return p, nil
}

// Solve returns only verified answers. If a child fails or is killed after it has found a point, the
// answer is that point, marked as cut short.
func (p *Pool) Solve(ctx context.Context, problem *planner.MILP, limits planner.MILPLimits) (planner.MILPAnswer, error) {
	if err := checkShape(problem); err != nil {
		return planner.MILPAnswer{}, err
	}
	if len(problem.Cost) == 0 {
		answer := planner.MILPAnswer{Values: []float64{}, Objective: problem.Offset, Bound: problem.Offset}
		return answer, problem.Verify(answer)
	}
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	defer context.AfterFunc(p.closed, func() { cancel(errClosed) })()
	select {
	case p.slots <- struct{}{}:
		defer func() { <-p.slots }()
	case <-ctx.Done():
		return planner.MILPAnswer{}, context.Cause(ctx)
	}
	child, err := p.take(ctx)
	if err != nil {
		return planner.MILPAnswer{}, err
	}
	if limits.Time > 0 {
		defer time.AfterFunc(limits.Time+limits.Time/10+grace, func() { cancel(errOverrun) }).Stop()
	}
	answer, err := child.solve(ctx, problem, limits)
	if err == nil {
		p.release(child)
		return answer, nil
	}
	child.stop()
	if answer.Values == nil {
		return planner.MILPAnswer{}, err
	}
	answer.CutShort = true
	return answer, nil
}

// checkShape keeps native code from reading beyond a slice.
func checkShape(p *planner.MILP) error {
	columns, rows := len(p.Cost), len(p.RowLower)
	sound := len(p.Lower) == columns && len(p.Upper) == columns && len(p.Integer) == columns &&
		(p.Start == nil || len(p.Start) == columns) && len(p.RowUpper) == rows && len(p.Column) == len(p.Value) &&
		(rows == 0 || len(p.RowStart) == rows+1)
	for i := 0; sound && i < rows; i++ {
		sound = p.RowStart[i] >= 0 && p.RowStart[i] <= p.RowStart[i+1] && int(p.RowStart[i+1]) <= len(p.Value)
	}
	for _, column := range p.Column {
		sound = sound && column >= 0 && int(column) < columns
	}
	if !sound {
		return errors.New("the problem's slices do not fit together")
	}
	return nil
}

func (p *Pool) take(ctx context.Context) (*process, error) {
	if p.closed.Err() != nil {
		return nil, errClosed
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	p.mutex.Lock()
	if last := len(p.idle) - 1; last >= 0 {
		defer p.mutex.Unlock()
		child := p.idle[last]
		p.idle = p.idle[:last]
		return child, nil
	}
	p.mutex.Unlock()
	return startProcess(ctx, p.command())
}

func (p *Pool) release(child *process) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.idle = append(p.idle, child)
	p.reaper.Reset(idleTime)
}

func (p *Pool) stopIdle() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, child := range p.idle {
		child.stop()
	}
	p.idle = nil
}

// Close ends the solves in progress and returns when no child is left.
func (p *Pool) Close() {
	p.closing.Do(func() {
		p.close()
		for range cap(p.slots) {
			p.slots <- struct{}{}
		}
		p.reaper.Stop()
		p.stopIdle()
	})
}
