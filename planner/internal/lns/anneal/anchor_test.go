package anneal

import (
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/model"
)

func TestOnlyRoutesThatAreDearToChangeRestAndNotAlways(t *testing.T) {
	const steps, dear = 200, 1_000_000
	f := newFixture(t, 11)
	unchanged := f.previous[1:]
	for _, reloadPrice := range []int64{0, dear} {
		// The first route of the plan is new, and so has paid its price already.
		prices := model.Stability{Days: 5, ChangePrice: dear, ReloadPrice: reloadPrice}
		f.State = NewState(f.Network, model.Plan{Routes: f.previous}, unchanged, prices)
		part, turns := f.lonePart(), make([]int, len(f.previous))
		for range steps {
			part.claim(share{count: 1})
			for _, index := range part.starts {
				turns[index]++
			}
		}
		for i, route := range f.previous {
			if held := i > 0 && route.Day < prices.Days && reloadPrice > 0; held != (turns[i] < steps/4) || !held && turns[i] != steps || turns[i] == 0 {
				t.Errorf("reload price %d: route %d of day %d had %d turns in %d steps", reloadPrice, i, route.Day, turns[i], steps)
			}
		}
		if rested := slices.Min(turns) < steps; rested != (reloadPrice > 0) || slices.Max(turns[1:]) < steps {
			t.Errorf("reload price %d: the turns are %v", reloadPrice, turns)
		}
	}
}
