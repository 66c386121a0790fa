package anneal

import "math"

const (
	// hitsPerLesson is how many changed paths the screen sees before it changes its mind.
	hitsPerLesson = 300
	// leastChance lets any move through now and then, so that a wrong factor is found out.
	leastChance = 0.03
)

// screen turns many hopeless moves away before their trucks are loaded, which is where the time goes. It
// learns a factor for each level of each clue; their product is a move's promise of changing a path.
type screen struct {
	Factors [clueCount][levelCount]float32
	// Usual is the mean promise of each kind of move.
	Usual [moveCount]float32
	seen  sightings
}

// sightings compare promise with outcome.
type sightings struct {
	// hits and promised count the moves that were let through.
	hits, promised [clueCount][levelCount]float32
	// proposed and promise count all.
	proposed, promise [moveCount]float32
}

func newScreen() (s screen) {
	for clue := range s.Factors {
		for level := range s.Factors[clue] {
			s.Factors[clue][level] = 1
		}
	}
	return s
}

// admit takes every move with the usual promise or more, and others in proportion.
func (s *screen) admit(c *clues, seen *sightings, random *Random) (promise float32, admitted bool) {
	promise = 1
	for clue, level := range c {
		promise *= s.Factors[clue][level]
	}
	move, draw := c[moveClue], float32(random.Fraction())
	seen.proposed[move]++
	seen.promise[move] += promise
	return promise, draw < leastChance || promise >= draw*s.Usual[move]
}

func (seen *sightings) record(c *clues, promise float32, hit bool) {
	for clue, level := range c {
		if seen.promised[clue][level] += promise; hit {
			seen.hits[clue][level]++
		}
	}
}

func (seen *sightings) add(more *sightings) {
	for clue := range seen.hits {
		for level := range seen.hits[clue] {
			seen.hits[clue][level] += more.hits[clue][level]
			seen.promised[clue][level] += more.promised[clue][level]
		}
	}
	for move := range seen.proposed {
		seen.proposed[move] += more.proposed[move]
		seen.promise[move] += more.promise[move]
	}
}

// learn moves each factor a part of the way, since clues overlap and would all correct the same error.
func (s *screen) learn() {
	var hits, promised float32
	for move := range moveCount {
		hits, promised = hits+s.seen.hits[moveClue][move], promised+s.seen.promised[moveClue][move]
	}
	if hits < hitsPerLesson {
		return
	}
	const doubt, extreme = 1, 1000
	for clue := range s.Factors {
		for level, factor := range s.Factors[clue] {
			surprise := (s.seen.hits[clue][level] + doubt) / (s.seen.promised[clue][level]*hits/promised + doubt)
			s.Factors[clue][level] = min(extreme, max(1.0/extreme, factor*float32(math.Sqrt(math.Sqrt(float64(surprise))))))
		}
	}
	for move, proposed := range s.seen.proposed {
		if proposed > 0 {
			s.Usual[move] = s.seen.promise[move] / proposed
		}
	}
	s.seen = sightings{}
}
