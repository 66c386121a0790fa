package lns

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/anneal"
)

var K = anneal.Knob

// Temperatures are in typical trucks, bands in typical trucks per typical load, and amounts of work in
// multiples of the network's size.
var (
	coldStartTemperature = K("t0", 0.25)
	warmStartTemperature = K("tw", 0.08)
	lastTemperature      = K("t1", 0.02)
	firstBand            = K("b0", 0.3)
	warmFirstBand        = K("bw", 0.6)
	lastBand             = K("b1", 3)
	// pricedShare of a pass runs on prices; the rest is strict, and ends with a pure descent.
	pricedShare  = K("soft", 0.9)
	descentShare = K("descent", 0.01)
	// priceShare is how far an estimate moves in a step, as a share of the band.
	priceShare = K("eta", 0.1)
)

const (
	firstDescentWork = 40
	shortestPassWork = 150
	passGrowth       = 24
)

// pass is one cooling, from wherever the run is up to a share of it.
type pass struct {
	until       float64
	temperature float64
	band        float64
	// strict passes never overdraw a depot.
	strict bool
	// checkpoints says that the pass is long enough to look for better plans before it ends.
	checkpoints bool
}

// passes plans the run up to a share of it. Annealing has nothing to show until it has cooled, so a
// quick descent and a few short passes come first: whenever the run is stopped, a finished plan is at
// hand. They cost a twentieth of the time, and settle the prices for the long pass.
func (s *search) passes(until float64) []pass {
	s.budget.read(until)
	begin, size := s.budget.used, float64(s.network.Size())
	left := max(0, until-begin)
	whole := float64(max(1, s.budget.work(left)))

	long := pass{until: until, temperature: coldStartTemperature, band: firstBand, strict: s.job.Without[pricesPart], checkpoints: true}
	if s.job.Start != nil {
		long.temperature, long.band = warmStartTemperature, warmFirstBand
	}
	descent := left * min(0.05, firstDescentWork*size/whole)
	passes := []pass{long}
	for share := 1.0 / passGrowth; share*whole >= shortestPassWork*size && len(passes) < 4; share /= passGrowth {
		short := long
		short.until, short.checkpoints = begin+descent+share*left, false
		passes = append(passes, short)
	}
	passes = append(passes, pass{until: begin + descent, strict: true})
	slices.Reverse(passes)
	return passes
}

// climate is what a round runs under. A band of zero is strict.
type climate struct {
	temperature, band float64
}

func (p pass) at(progress float64) (c climate) {
	if p.temperature > 0 && progress < 1-descentShare {
		c.temperature = geometric(p.temperature, lastTemperature, math.Pow(progress, K("tpow", 1)))
	}
	if !p.strict && progress < pricedShare {
		c.band = geometric(p.band, lastBand, math.Pow(progress/pricedShare, K("bpow", 1)))
	}
	return c
}

func geometric(from, to, progress float64) float64 { return from * math.Pow(to/from, progress) }
