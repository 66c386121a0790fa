package anneal

import (
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// plainNeed is the slow twin of needOf in a strict state.
func (f *fixture) plainNeed(projection model.Projection, c, depot, day int) int64 {
	in := f.instance
	arrival := in.ArrivalDays(model.Route{Day: day, Depot: depot, Stops: []model.Stop{{Customer: c}}})[0]
	var gain, length int64
	for m, stock := range in.Customers[c].Stocks {
		evenings, source := projection.Depots[depot][m].Evening, &in.Depots[depot].Stocks[m]
		if !stock.Used || !hasSupply(source) || slices.Min(evenings[day:]) < 1 {
			continue
		}
		worth, unmet := stock.ShortageCost, int64(0)
		for night := day; night < in.Days; night++ {
			if evenings[night] > source.Limit.At(night) {
				worth += source.ExcessCost
			}
			if night > arrival {
				unmet += projection.Customers[c][m].Short.At(night)
			}
		}
		if worth > 0 {
			gain, length = gain+unmet*f.scaled(worth), length+unmet*in.Commodities[m].Length
		}
	}
	return gain * in.TruckLength / max(length, in.TruckLength)
}

func TestNeedIsTheLostDemandThatATruckCouldStillMeet(t *testing.T) {
	needy := 0
	for seed := range uint64(24) {
		f := newFixture(t, seed)
		part, projection := f.lonePart(), model.Project(f.instance, f.Plan())
		for range 200 {
			c, depot, day := f.random.Below(len(f.instance.Customers)), f.random.Below(f.depots), f.random.Below(f.days)
			got, want := part.needOf(vertex(f.depots+c), vertex(depot), int16(day)), f.plainNeed(projection, c, depot, day)
			if max(got-want, want-got) > 1 {
				t.Fatalf("seed %d: customer %d, depot %d, day %d: the need is %d, want %d", seed, c, depot, day, got, want)
			}
			needy += int(min(1, got))
		}
	}
	if needy < 100 {
		t.Errorf("only %d cases had any need", needy)
	}
}
