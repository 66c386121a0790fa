package lns

import (
	"math"
	"slices"
)

// Temperatures are in typical trucks. Bands, and the caps on the price of mandatory demand, are in typical trucks per typical load.
const (
	firstTemperature = 0.17
	lastTemperature  = 0.012
	firstBand        = 0.3
	lastBand         = 2.0
	firstShortageCap = 6
	lastShortageCap  = 30
	// pricedShare of a pass runs on prices. The rest is strict, has the flows, and ends with a pure descent.
	pricedShare  = 0.9
	descentShare = 0.03
)

// Amounts of work are in multiples of the network's size.
const (
	firstDescentWork = 40
	shortestPassWork = 150
	fullHeatWork     = 2500
	checkpointWork   = 2000
	passGrowth       = 24
	mostRepeats      = 48
)

// pass is one cooling, from wherever the run is up to a share of it.
type pass struct {
	until       float64
	temperature float64
	// strict passes never overdraw a depot.
	strict bool
	// checkpoints says that the pass is long enough to look for better plans before it ends.
	checkpoints bool
	// restart says that the pass begins with no trucks, is strict, and offers its plan after every round.
	restart bool
}

// passes plans the run up to a share of it. Annealing has nothing to show until it has cooled, so a
// quick descent and a few short passes come first: whenever the run is stopped, a finished plan is at
// hand. They cost about 4% of the time, and settle the prices for the long pass.
func (s *search) passes(until float64) []pass {
	s.budget.read(until)
	begin, size := s.budget.used, float64(s.network.Size())
	left := max(0, until-begin)
	whole := float64(max(1, s.budget.work(left)))

	long := pass{until: until, temperature: firstTemperature, strict: s.job.Without[pricesPart], checkpoints: whole >= checkpointWork*size}
	descent := left * min(0.05, firstDescentWork*size/whole)
	// A start plan is heated only as far as the pass has the work to cool it again.
	temperature := func(share float64) float64 {
		if s.job.Start == nil {
			return firstTemperature
		}
		return firstTemperature * min(1, math.Sqrt(share*whole/size/fullHeatWork))
	}
	long.temperature = max(lastTemperature, temperature(1))
	passes := []pass{long}
	for share := 1.0 / passGrowth; share*whole >= shortestPassWork*size && len(passes) < 4; share /= passGrowth {
		short := long
		short.until, short.temperature, short.checkpoints = begin+descent+share*left, temperature(share), false
		passes = append(passes, short)
	}
	passes = append(passes, pass{until: begin + descent, strict: true})
	slices.Reverse(passes)
	// The work that a network can use in one cooling grows about as the cube of its size.
	if repeats := min(mostRepeats, int(whole/max(2000, 60*size*size*size))); repeats > 1 {
		last := len(passes) - 1
		return append(passes[:last], repeatedPasses(long, passes[last-1].until, repeats)...)
	}
	return passes
}

// repeatedPasses is for networks so small that one cooling cannot use the time. With few trucks, prices
// say little and every choice is a large one, so the passes vary in heat, and most start over.
func repeatedPasses(long pass, begin float64, count int) []pass {
	passes := make([]pass, count)
	for i := range passes {
		passes[i] = pass{
			until:       begin + (long.until-begin)*float64(i+1)/float64(count),
			temperature: firstTemperature * float64(int(1)<<(i%3)) / 2,
			strict:      long.strict || i%3 > 0,
			restart:     i%3 > 0,
		}
	}
	return passes
}

// conditions are what a round runs under. A band of zero is strict.
type conditions struct {
	temperature, band, shortageCap float64
}

func (p pass) at(progress float64) (c conditions) {
	c.shortageCap = math.Inf(1)
	if p.temperature > 0 && progress < 1-descentShare {
		c.temperature = geometric(p.temperature, lastTemperature, progress)
	}
	if !p.strict && progress < pricedShare {
		c.band = geometric(firstBand, lastBand, math.Pow(progress/pricedShare, 1.5))
	}
	if p.temperature > 0 && progress < pricedShare {
		c.shortageCap = geometric(firstShortageCap, lastShortageCap, progress/pricedShare)
	}
	return c
}

func geometric(from, to, progress float64) float64 { return from * math.Pow(to/from, progress) }

// priceShare is how far a price moves in one sweep, as a share of the band. The more sweeps a pass has,
// the less each must do, and the calmer the prices can be.
func priceShare(sweeps int64) float64 {
	return min(0.15, max(0.005, 1.3/math.Sqrt(float64(1+sweeps))))
}
