package nights

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
)

// dice draws everything in a history from its seed.
type dice struct{ *rand.Rand }

func (d dice) oneIn(n int) bool { return d.IntN(n) == 0 }

func pick[T any](d dice, choices ...T) T { return choices[d.IntN(len(choices))] }

// usually is pick, but for an odd value now and then. With more of those, few networks would need a truck.
func usually[T any](d dice, usual []T, odd ...T) T {
	if d.oneIn(10) {
		return pick(d, odd...)
	}
	return pick(d, usual...)
}

func (d dice) settings() daemon.Settings {
	s := daemon.DefaultSettings()
	s.Schedule, s.Threads, s.Seed, s.Work = "", pick(d, 1, 1, 1, 2), d.Uint64(), pick[int64](d, 1, 200, 2000, 2000, 15_000)
	s.HorizonDays = usually(d, []int{5, 7, 9}, 1, 2)
	s.FrozenDays = min(pick(d, 0, 0, 1, 3), s.HorizonDays-1)
	s.StableDays, s.ChangePercent, s.ReloadPercent = pick(d, 0, 1, 3, 3), pick(d, 0, 30, 100, 100, 150, 5000), pick(d, 0, 120)
	s.AssumeDeparted, s.OverdueDays = !d.oneIn(4), pick(d, 0, 1, 7)
	return s
}

func (d dice) tariff() events.Tariff {
	return events.Tariff{
		TruckLength: usually(d, []int64{20, 100}, 1), TruckCost: usually(d, []int64{100}, 0), StopCost: pick[int64](d, 0, 10),
		KmCost: usually(d, []int64{1}, 0), MaxStops: pick(d, 1, 2, 3), HoursPerDay: pick(d, 0.0, 9),
	}
}

func (d dice) calendar(site string, today events.Date) events.Calendar {
	week := []string{"sun", "sat", "fri", "thu", "wed", "tue", "mon"}
	return events.Calendar{Site: site, ClosedWeekdays: week[:usually(d, []int{0, 1, 2}, 6, 7)], ClosedDates: []events.Date{today + events.Date(d.IntN(6))}}
}

func (d dice) usage(key stockKey) events.Usage {
	return events.Usage{
		Site: key.site, Commodity: key.commodity, ExcessCost: pick[int64](d, 0, 1, 20), ShortageCost: usually(d, []int64{100, 500}, 0, 5),
		Limit: pick[int64](d, 0, 10, 1000), Discontinued: d.oneIn(12),
	}
}

// network is the master data that the world has announced so far.
type network struct {
	sites       []events.Site
	commodities []string
	stocks      []stockKey
}

type stockKey struct{ site, commodity string }

func (n *network) site(code string) *events.Site {
	return &n.sites[slices.IndexFunc(n.sites, func(site events.Site) bool { return site.Code == code })]
}

// plannable reports whether the network has a commodity, an open depot and an open customer.
func (n *network) plannable(date events.Date) bool {
	open := map[string]bool{}
	for _, site := range n.sites {
		open[site.Kind] = open[site.Kind] || site.Closes == 0 || site.Closes > date
	}
	return len(n.commodities) > 0 && open[events.Depot] && open[events.Customer]
}

// addSite leaves some sites without coordinates and some pairs without a lane.
func (n *network) addSite(d dice, kind string) []events.Payload {
	site := events.Site{Code: fmt.Sprint(kind, len(n.sites)), Kind: kind}
	if !d.oneIn(3) {
		site.Latitude, site.Longitude = 45+pick(d, 0, 5*d.Float64()), 3+pick(d, 0, 9*d.Float64())
	}
	stated := []events.Payload{site}
	for _, other := range n.sites {
		if !d.oneIn(5) {
			stated = append(stated, events.Lanes{From: other.Code, To: []string{site.Code}, Km: []int32{pick[int32](d, 0, 10, 100, 100, 700, 1500)}})
		}
	}
	n.sites = append(n.sites, site)
	for _, commodity := range n.commodities {
		stated = append(stated, n.maybeUse(d, stockKey{site.Code, commodity})...)
	}
	return stated
}

func (n *network) addCommodity(d dice) []events.Payload {
	code := fmt.Sprint("box", len(n.commodities))
	n.commodities = append(n.commodities, code)
	stated := []events.Payload{events.Commodity{Code: code, Length: usually(d, []int64{1, 1, 3}, 25)}}
	for _, site := range n.sites {
		stated = append(stated, n.maybeUse(d, stockKey{site.Code, code})...)
	}
	return stated
}

func (n *network) maybeUse(d dice, key stockKey) []events.Payload {
	if d.oneIn(10) {
		return nil
	}
	n.stocks = append(n.stocks, key)
	return []events.Payload{d.usage(key)}
}
