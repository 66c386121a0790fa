package pool

import "testing"

func TestSplitWorkKeepsTheTotalAndFavoursTheFirstSearcher(t *testing.T) {
	for _, searchers := range []int{1, 2, 8, 32} {
		for _, changedRoutes := range []int{0, 100, 1_000_000} {
			const work = 32_000
			ofFirst, ofCopy := splitWork(work, searchers, changedRoutes)
			if total := ofFirst + ofCopy*int64(searchers-1); total != work {
				t.Errorf("%d searchers after %d changes do %d of %d", searchers, changedRoutes, total, work)
			}
			if leads := ofFirst > ofCopy; searchers > 1 && (leads != (changedRoutes > 0) || ofFirst > 2*ofCopy) {
				t.Errorf("%d searchers after %d changes: the first does %d and a copy %d", searchers, changedRoutes, ofFirst, ofCopy)
			}
		}
	}
}
