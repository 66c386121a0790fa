package loading

import (
	"github.com/backhaul/backhaul/planner/internal/lns/cacheline"
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/random"
	"github.com/backhaul/backhaul/planner/internal/lns/stock"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

// filler fills one truck greedily by gain per unit of length. Each further unit of a commodity gains
// no more than the last, at the customer and at the depot, so only the last few units of a full truck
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

// withdrawal is the depot's side of loading one commodity.
type withdrawal struct {
	stamp  uint32
	supply int32
	taken  int32
	// Each of the next run units saves this much at the depot. A run of 0 is stale.
	run    int32
	saving int64
	// lastSaving and the offers' lastGain belong to the last unit taken.
	lastSaving int64
}

// offer is the customer's side of one commodity at one stop.
type offer struct {
	// Each of the next run units gains this much at the customer. A run of 0 is stale.
	gain   int64
	run    int32
	length int32
	// most is the quantity at which loading stops, whatever the gain.
	most   int32
	weight float32
	source *withdrawal

	lastGain int64
	need     *network.Demand
	outlook  timeline.Outlook
	quantity *int32
	// cost is the demand's cost with the quantity so far.
	cost          int64
	demand        int32
	offset, unmet int32
	arrival       int8
}

// exhausted is the saving of a unit that a strict depot cannot give.
const exhausted = -1 << 50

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
	if shared && len(offers) > 0 && f.random.OneIn(16) {
		f.holdBack(d)
	}
	for {
		var best *offer
		var bestRate float32
		for i := range offers {
			o := &offers[i]
			if rate := float32(o.gain+o.source.saving) * o.weight; rate > bestRate && o.length <= d.Free {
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
			f.stock.NoteCost(o.demand, o.cost)
			if o.source.taken > 0 {
				f.stock.Withdraw(o.source.supply, d.Day, o.source.taken)
				o.source.taken = 0
			}
		}
	}
}

func (f *filler) gatherOffers(d *Draft) {
	f.offers = f.offers[:0]
	f.stamp++
	if f.stamp == 0 {
		clear(f.withdrawals)
		f.stamp = 1
	}
	supplyOf, size := f.net.Sites[d.Depot].SupplyOf, timeline.OutlookRows*f.net.Stride
	noise := f.loadingNoise()
	for stop, customer := range d.Customers() {
		if d.open>>uint(stop)&1 == 0 {
			continue
		}
		load, first := f.net.StopLoad(&d.Truck, stop), f.net.Sites[customer].FirstDemand
		for i := range load {
			need := &f.net.Demands[first+int32(i)]
			supply := supplyOf[need.Commodity]
			if supply < 0 || need.Length > d.Free {
				continue
			}
			w := &f.withdrawals[need.Commodity]
			if w.stamp != f.stamp {
				w.stamp, w.supply, w.taken = f.stamp, supply, 0
				f.refreshWithdrawal(w, d.Day)
			}
			if need.Shortage+w.saving <= 0 {
				continue
			}
			count := len(f.offers)
			o := &f.offers[:count+1][count]
			o.need, o.source, o.quantity, o.demand, o.arrival = need, w, &load[i], first+int32(i), d.Arrivals[stop]
			o.outlook = f.outlooks[count*size:][:size]
			o.cost = f.stock.Survey(o.demand, o.arrival, o.outlook)
			o.offset = o.outlook.LostBy(int(o.arrival))
			o.unmet = o.outlook[size-1] - o.offset
			f.effort += 2
			if o.unmet == 0 && w.saving <= 0 {
				continue
			}
			f.refreshOffer(o)
			o.most = timeline.Endless
			o.length, o.weight = need.Length, need.PerLength*(1+noise*float32(f.random.Below(1024))/1024)
			if o.gain+w.saving > 0 {
				f.offers = f.offers[:count+1]
			}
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
	o.most = int32(f.random.Below(1 + int(min(d.Free/o.length, max(o.unmet, o.source.run)))))
	if o.most == 0 {
		o.weight = 0
	}
}

// take loads as many units of an offer as gain the same.
func (f *filler) take(d *Draft, o *offer) {
	w := o.source
	units := min(o.run, w.run, o.most-*o.quantity)
	if int64(units)*int64(o.length) > int64(d.Free) {
		units = d.Free / o.length
	}
	o.add(d, units, o.gain)
	o.lastGain, w.lastSaving = o.gain, w.saving
	if *o.quantity == o.most {
		o.weight = 0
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
		if worth <= 0 || wanted.weight == 0 {
			continue
		}
		for j := range offers {
			loaded := &offers[j]
			if room := d.Free + loaded.length; *loaded.quantity > 0 && loaded.source != wanted.source && wanted.length <= room {
				units := min(room/wanted.length, wanted.run, wanted.source.run)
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

func (o *offer) add(d *Draft, units int32, gain int64) {
	*o.quantity += units
	o.source.taken += units
	o.cost -= int64(units) * gain
	d.Free -= units * o.length
}

func (f *filler) refreshOffer(o *offer) {
	nights, run := timeline.ExcessStep(o.outlook, o.offset+*o.quantity)
	o.gain, o.run = -o.need.Excess*int64(nights), run
	if left := o.unmet - *o.quantity; left > 0 {
		o.gain, o.run = o.gain+o.need.Shortage, min(run, left)
	}
	f.effort++
}

func (f *filler) refreshWithdrawal(w *withdrawal, day int16) {
	saving, run, overdrawn := timeline.DepotStep(f.stock.Depot(w.supply), f.net.Windows[day], w.taken)
	w.saving, w.run = int64(saving), run
	if overdrawn && f.stock.Strict() {
		w.saving = exhausted
	}
	f.effort += 2
}
