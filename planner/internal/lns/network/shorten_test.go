package network_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/modeltest"
)

func TestNoMovedStopOrReversedStretchShortensAShortenedPath(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		in := modeltest.Random(seed, modeltest.Shape{Depots: 1, Customers: 10, Commodities: 1, Days: 2, MaxStops: 10})
		if seed%2 == 0 {
			modeltest.WithRules(in, seed, modeltest.Rules...)
		}
		// Lanes may differ by direction.
		for range 20 {
			in.Km[random.IntN(11)][1+random.IntN(10)] += 9
		}
		n, err := network.New(in, network.Measure(in), 1)
		if err != nil {
			t.Fatal(err)
		}
		distance := func(stops []network.Vertex) int64 {
			route := model.Route{}
			for _, customer := range stops {
				route.Stops = append(route.Stops, model.Stop{Customer: int(customer) - 1})
			}
			return in.RouteKm(route)
		}
		var path network.Path
		for _, customer := range random.Perm(10)[:2+random.IntN(9)] {
			path.Insert(0, network.Vertex(1+customer))
		}
		given := slices.Clone(path.Customers())
		n.Shorten(&path)
		stops := path.Customers()
		if distance(stops) > distance(given) || !slices.Equal(slices.Sorted(slices.Values(stops)), slices.Sorted(slices.Values(given))) {
			t.Fatalf("seed %d: %v became %v", seed, given, stops)
		}
		for from := range stops {
			for to := range stops {
				moved, reversed := slices.Insert(slices.Delete(slices.Clone(stops), from, from+1), to, stops[from]), slices.Clone(stops)
				slices.Reverse(reversed[min(from, to) : max(from, to)+1])
				if min(distance(moved), distance(reversed)) < distance(stops) {
					t.Fatalf("seed %d: %v or %v is shorter than %v", seed, moved, reversed, stops)
				}
			}
		}
	}
}
