package anneal

import "testing"

func TestScreenLearnsToTurnAwayWhatNeverSucceeds(t *testing.T) {
	s, random := newScreen(), Random(1)
	hopeful, hopeless := clues{detourClue: level(-3)}, clues{detourClue: level(40)}
	admitted := map[clues]int{}
	for range 30 {
		clear(admitted)
		for range 1000 {
			for _, c := range []clues{hopeful, hopeless} {
				if promise, ok := s.admit(&c, &s.seen, &random); ok {
					admitted[c]++
					s.seen.record(&c, promise, c == hopeful)
				}
			}
		}
		s.learn()
	}
	if admitted[hopeful] != 1000 || admitted[hopeless] == 0 || admitted[hopeless] > 100 {
		t.Errorf("of 1000 each, %d hopeful and %d hopeless moves got through", admitted[hopeful], admitted[hopeless])
	}
}
