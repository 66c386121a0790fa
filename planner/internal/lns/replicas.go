package lns

import (
	"errors"

	"github.com/backhaul/backhaul/planner/internal/flow"
	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
	"github.com/backhaul/backhaul/planner/internal/lns/pool"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/solution"
	"github.com/backhaul/backhaul/planner/internal/lns/stock"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
)

const (
	// With fewer customers each, searchers mostly undo one another's moves.
	fewestCustomersPerSearcher = 16
	mostReplicas               = 8
)

// replica is a solution with all that its annealing needs. A network that is too small to share among
// the searchers has several replicas, which cool side by side and independently.
type replica struct {
	pool    *pool.Pool
	prices  *stock.Prices
	weights *anneal.Weights
	random  random.Source
}

// searchersOf returns how many work on each replica.
func searchersOf(job *run.Job) int {
	return max(1, min(job.Searchers, len(job.Instance.Customers)/fewestCustomersPerSearcher))
}

func (s *search) addReplicas(start model.Plan, savings flow.Savings) {
	seed, seeds := s.job.Seed, random.Source(^s.job.Seed)
	for range min(mostReplicas, s.job.Searchers/searchersOf(s.job)) {
		r := &replica{pool: s.newPool(start), weights: anneal.NewWeights(), random: random.Source(seed)}
		r.prices = stock.NewPrices(r.pool.Solution.Stock, savings)
		s.replicas, seed = append(s.replicas, r), seeds.Next()
	}
	s.replica = s.replicas[0]
}

func (s *search) newPool(start model.Plan) *pool.Pool {
	return pool.New(solution.New(s.network, start, s.job.Previous, s.job.Stability))
}

// eachReplica calls a function for all replicas at once.
func (s *search) eachReplica(do func(*replica) error) error {
	failures := make([]error, len(s.replicas))
	err := s.threads.Parallel(len(s.replicas), s.job.Threads, func(i int) { failures[i] = do(s.replicas[i]) })
	return errors.Join(append(failures, err)...)
}

// sweep searches one of a replica's pools. The caller counts the work.
func (s *search) sweep(r *replica, searchers *pool.Pool, work int64, temperature float64) error {
	threads := max(1, s.job.Threads/len(s.replicas))
	return searchers.Search(pool.Sweep{Searchers: searchersOf(s.job), Threads: threads, Work: work, Temperature: temperature}, r.weights, &r.random)
}

func (s *search) offerReplicas() {
	for _, r := range s.replicas {
		s.offer(r.pool.Solution.Plan())
	}
}
