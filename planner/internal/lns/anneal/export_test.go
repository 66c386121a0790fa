package anneal

import "github.com/backhaul/backhaul/planner/internal/lns/solution"

const OptionCount = optionCount

func (s *Searcher) Try(option int, temperature int64) (int64, bool) {
	s.context.Advance()
	return s.try(option, temperature)
}

func (s *Searcher) Starts() []solution.Slot { return s.region.Routes }
