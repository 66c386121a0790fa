package anneal

import "math"

// whole is the unit interval in the fixed point of shares.
const whole = 1 << 16

// share is a stretch of the unit interval. Adjacent shares of any quantity add up exactly.
type share struct{ from, to, rounding int32 }

func (sh share) of(quantity int32) int32 {
	upTo := func(end int32) int64 { return (int64(quantity)*int64(end) + int64(sh.rounding)) >> 16 }
	return int32(upTo(sh.to) - upTo(sh.from))
}

// shareDepots gives each part a share of every supply, by its number of trucks from that depot. Stock
// and excess are divided alike, so each share lies in the same band of cost as the whole.
//
// Strict shares add up to the whole, so that any merge is feasible. Others overlap.
func (s *State) shareDepots(parts []*Part, random *Random) {
	const truckWeight = 8
	cumulative := make([]int64, s.depots*len(parts))
	for p, part := range parts {
		for _, index := range part.active {
			cumulative[int(s.routes[index].depot)*len(parts)+p] += truckWeight
		}
	}
	for i := range cumulative {
		if cumulative[i]++; i%len(parts) > 0 {
			cumulative[i] += cumulative[i-1]
		}
	}
	for i, supply := range s.supplies {
		weights := cumulative[supply.depot*len(parts):][:len(parts)]
		rounding, from := int32(random.Below(whole)), int32(0)
		for p, part := range parts {
			to := int32(weights[p] * whole / weights[len(parts)-1])
			part.shares[i] = share{from, to, rounding}
			from = to
		}
		if !s.strict {
			overlapShares(parts, i, random)
		}
	}
}

// overlapShares gives each part the square root of its share. The parts' draws mostly cancel, and exact
// shares would be too small to move in. But all parts correct the same surplus at once, so beyond twice
// the whole each step would overshoot by more than the last.
func overlapShares(parts []*Part, supply int, random *Random) {
	const mostOverlap = 2
	root := func(sh share) float64 { return math.Sqrt(float64(sh.to-sh.from) * whole) }
	var total float64
	for _, part := range parts {
		total += root(part.shares[supply])
	}
	for _, part := range parts {
		sh := part.shares[supply]
		size := max(sh.to-sh.from, int32(root(sh)*min(1, mostOverlap*whole/total)))
		part.shares[supply] = share{0, size, int32(random.Below(whole))}
	}
}
