package anneal

import "testing"

func TestSplitWorkKeepsTheTotalAndFavoursTheFirstWorker(t *testing.T) {
	for _, workers := range []int{1, 2, 8, 32} {
		for _, changedRoutes := range []int{0, 100, 1_000_000} {
			const work = 32_000
			ofFirst, ofCopy := splitWork(work, workers, changedRoutes)
			if total := ofFirst + ofCopy*int64(workers-1); total != work {
				t.Errorf("%d workers after %d changes do %d of %d", workers, changedRoutes, total, work)
			}
			if leads := ofFirst > ofCopy; workers > 1 && (leads != (changedRoutes > 0) || ofFirst > 2*ofCopy) {
				t.Errorf("%d workers after %d changes: the first does %d and a copy %d", workers, changedRoutes, ofFirst, ofCopy)
			}
		}
	}
}
