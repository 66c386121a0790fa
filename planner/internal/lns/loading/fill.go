package loading

import (
	"github.com/backhaul/backhaul/planner/internal/lns/cacheline"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/stock"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

// filler fills one truck greedily by gain per unit of size. Each further unit of a commodity mostly
// gains no more than the last, at the customer and at the depot, so only the last few units of a full truck
// can be wrong.
type filler struct {
	net    *network.Network
	stock  *stock.Stock
	random *random.Source
	offers []offer
	// withdrawals has an entry for each commodity, valid while its stamp is the filler's.
	withdrawals []withdrawal
	stamp       uint32
	outlooks    []int32
	effort      int64
}

func newFiller(n *network.Network, s *stock.Stock, source *random.Source) filler {
	return filler{
		net: n, stock: s, random: source,
		offers:      cacheline.Make[offer](n.LoadSize())[:0],
		withdrawals: cacheline.Make[withdrawal](len(n.Instance.Commodities)),
		outlooks:    cacheline.Make[int32](n.LoadSize() * timeline.OutlookRows * n.Stride),
	}
}

// fill loads the open stops of a draft, which must be empty. Shared says that other trucks are loaded too.
func (f *filler) fill(d *Draft, shared bool) {
	f.gatherOffers(d)
	offers := f.offers
	if len(offers) == 0 {
		return
	}
	f.rankOffers(d.Free)
	if shared && f.random.OneIn(16) {
		f.holdBack(d)
	}
	for {
		var best *offer
		var bestRate float32
		for i := range offers {
			o := &offers[i]
			if rate := float32(o.gain+o.source.saving) * o.priority; rate > bestRate && d.Free.Holds(o.unit) {
				best, bestRate = o, rate
			}
		}
		if best == nil {
			break
		}
		f.take(d, best)
	}
	f.exchangeLastUnit(d)
	for i := range offers {
		if o := &offers[i]; *o.quantity > 0 {
			f.stock.Deliver(o.demand, o.arrival, *o.quantity)
			f.stock.NoteCost(o.demand, o.cost, o.offset > 0 || o.unmet > *o.quantity)
			if o.source.taken > 0 {
				f.stock.Withdraw(o.source.supply, d.Day, o.source.taken)
				o.source.taken = 0
			}
		}
	}
}

// rankOffers sets each offer's priority to one over the size of its unit. Where both length and weight
// may run out, the size is a random mix of the two.
func (f *filler) rankOffers(free network.Room) {
	var lengths, weights int64
	for i := range f.offers {
		o := &f.offers[i]
		wanted := int64(max(o.unmet, 1))
		lengths, weights = lengths+wanted*int64(o.unit.Length), weights+wanted*int64(o.unit.Weight)
	}
	var lengthPerWeight float32
	if weights > int64(free.Weight) {
		odds := float32(100)
		if lengths > int64(free.Length) {
			share := float32(f.random.Fraction())
			odds = share / (1.01 - share)
		}
		lengthPerWeight = odds * float32(free.Length) / float32(free.Weight)
	}
	noise := f.loadingNoise()
	for i := range f.offers {
		o := &f.offers[i]
		o.priority = 1 / (float32(o.unit.Length) + float32(lengthPerWeight*float32(o.unit.Weight)))
		if noise > 0 {
			o.priority *= 1 + noise*float32(f.random.Below(1024))/1024
		}
	}
}

// loadingNoise lets some loadings rank the commodities wrongly by up to this share, for the sake of
// loads that fit the truck or the other visits better.
func (f *filler) loadingNoise() float32 {
	switch draw := f.random.Below(64); {
	case draw == 0:
		return 8
	case draw < 20:
		return 0.3
	}
	return 0
}

// holdBack caps one offer, so that a truck can leave to another what it would gain by itself.
func (f *filler) holdBack(d *Draft) {
	o := &f.offers[f.random.Below(len(f.offers))]
	o.most = int32(f.random.Below(1 + int(d.Free.Fitting(o.unit, max(o.unmet, o.source.run)))))
	if o.most == 0 {
		o.priority = 0
	}
}

// take loads as many units of an offer as gain the same.
func (f *filler) take(d *Draft, o *offer) {
	w := o.source
	units := d.Free.Fitting(o.unit, min(o.run, w.run, o.most-*o.quantity))
	o.add(d, units, o.gain)
	o.lastGain, w.lastSaving = o.gain, w.saving
	if *o.quantity == o.most {
		o.priority = 0
	}
	o.run, w.run = o.run-units, w.run-units
	if o.run == 0 {
		f.refreshOffer(o)
	}
	if w.run == 0 {
		f.refreshWithdrawal(w, d.Day)
	}
}

// exchangeLastUnit uses the gap at the end of a full truck: it makes the best trade of one unit for one
// or more of another commodity.
func (f *filler) exchangeLastUnit(d *Draft) {
	offers := f.offers
	var out, in *offer
	var best int64
	var count int32
	for i := range offers {
		wanted := &offers[i]
		worth := wanted.gain + wanted.source.saving
		if worth <= 0 || wanted.priority == 0 {
			continue
		}
		for j := range offers {
			loaded := &offers[j]
			if room := d.Free.Plus(loaded.unit, 1); *loaded.quantity > 0 && loaded.source != wanted.source && room.Holds(wanted.unit) {
				units := room.Fitting(wanted.unit, min(wanted.run, wanted.source.run))
				if gain := int64(units)*worth - loaded.lastGain - loaded.source.lastSaving; gain > best {
					out, in, best, count = loaded, wanted, gain, units
				}
			}
		}
	}
	if best > 0 {
		out.add(d, -1, out.lastGain)
		in.add(d, count, in.gain)
	}
}
