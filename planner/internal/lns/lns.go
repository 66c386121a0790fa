// Package lns is the default algorithm.
package lns

import (
	"context"
	"fmt"
	"math"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
)

// Parts returns the names of what can be switched off.
func Parts() []string { return nil }

func geometric(from, to, progress float64) float64 { return from * math.Pow(to/from, progress) }

// Run is a run.Algorithm.
func Run(ctx context.Context, job *run.Job) (model.Plan, error) {
	K := anneal.Knob
	network, err := anneal.NewNetwork(job.Instance, job.Threads)
	if err != nil {
		return model.Plan{}, err
	}
	var start model.Plan
	if job.Start != nil {
		start = *job.Start
	}
	state := anneal.NewState(network, start, job.Previous, job.Stability)
	prices, menu, random := anneal.NewPrices(state), anneal.NewMenu(), anneal.Random(job.Seed)
	soft := K("soft", 0.9)
	var done int64
	strict, next := false, 0.0
	for {
		elapsed, running := job.Clock.Read()
		progress, moves := 0.0, int64(K("round", 10000))
		if job.Clock.Limit() > 0 {
			progress = float64(elapsed) / float64(job.Clock.Limit())
		}
		if work := job.Clock.Work(); work > 0 {
			progress = max(progress, float64(done)/float64(work))
			moves = max(50, min(moves, work/500))
		}
		if !running || progress >= 1 {
			break
		}
		temperature := geometric(K("t0", 0.4), K("t1", 0.02), progress)
		if progress > 0.99 {
			temperature = 0
		}
		if progress < soft {
			band := geometric(K("b0", 0.3), K("b1", 3), progress/soft)
			if progress < K("warm", 0.05) {
				band *= geometric(K("wb", 5), 1, progress/K("warm", 0.05))
			}
			prices.Update(state, band, K("eta", 0.1))
		} else if !strict {
			state.MakeStrict()
			strict = true
		}
		parts := state.Split(job.Workers, &random)
		err := run.Parallel(len(parts), job.Threads, func(i int) { parts[i].Search(moves/int64(len(parts)), temperature, menu) })
		if err != nil {
			return model.Plan{}, err
		}
		state.Merge(parts)
		menu.Learn(parts)
		done += moves
		if K("v", 0) > 0 && progress >= next {
			next += 0.05
			c := state.Clone()
			c.MakeStrict()
			fmt.Printf("%.2f routes %d raw %d strict %d %+v\n", progress, state.Routes(), model.Evaluate(job.Instance, state.Plan()).Cost.Total(), model.Evaluate(job.Instance, c.Plan()).Cost.Total(), model.Evaluate(job.Instance, c.Plan()).Cost)
		}
	}
	if K("v", 0) > 0 {
		menu.Dump(network)
	}
	state.MakeStrict()
	return state.Plan(), nil
}
