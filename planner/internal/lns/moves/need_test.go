package moves_test

import (
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/lns/moves"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/searchtest"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// plainNeed is the slow twin of needOf in a strict solution.
func plainNeed(n *network.Network, projection model.Projection, c, depot, day int) int64 {
	in := n.Instance
	arrival := in.ArrivalDays(model.Route{Day: day, Depot: depot, Stops: []model.Stop{{Customer: c}}})[0]
	var gain, length int64
	for m, stock := range in.Customers[c].Stocks {
		evenings, source := projection.Depots[depot][m].Evening, &in.Depots[depot].Stocks[m]
		if !stock.Used || n.Sites[depot].SupplyOf[m] < 0 || slices.Min(evenings[day:]) < 1 {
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
			gain, length = gain+unmet*n.Scaled(worth), length+unmet*in.Commodities[m].Length
		}
	}
	return gain * in.TruckLength / max(length, in.TruckLength)
}

func TestNeedIsTheLostDemandThatATruckCouldStillMeet(t *testing.T) {
	needy := 0
	for seed := range uint64(searchtest.FirstWithRules) {
		f := searchtest.New(t, seed)
		context, projection := moves.NewContext(f.Solution, nil, nil, nil), model.Project(f.Net.Instance, f.Solution.Plan())
		for range 200 {
			c, depot, day := f.Random.Below(len(f.Net.Instance.Customers)), f.Random.Below(f.Net.Depots), f.Random.Below(f.Net.Days)
			got, want := moves.NeedOf(context, network.Vertex(f.Net.Depots+c), network.Vertex(depot), int16(day)), plainNeed(f.Net, projection, c, depot, day)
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
