package anneal

import "github.com/backhaul/backhaul/planner/internal/lns/timeline"

// loader fills one truck greedily by gain per unit of length. Each further unit of a commodity gains
// no more than the last, at the customer and at the depot, so only the last few units of a full truck
// can be wrong.
type loader struct {
	offers []offer
	// taps holds each commodity's position at the depot, valid while its stamp is the loader's.
	taps     []tap
	stamp    uint32
	outlooks []int32
	scratch  timeline.Outlook
}

// tap is the depot's side of loading one commodity.
type tap struct {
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
	tap    *tap

	lastGain int64
	need     *demand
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

func newLoader(n *Network) loader {
	size := timeline.OutlookRows * n.stride
	return loader{
		offers:   unshared[offer](n.maxStops * n.width)[:0],
		taps:     unshared[tap](len(n.instance.Commodities)),
		outlooks: unshared[int32](n.maxStops * n.width * size),
		scratch:  unshared[int32](size),
	}
}

// fill loads the open stops of a draft, which must be empty.
func (p *Part) fill(d *draft) {
	p.gatherOffers(d)
	offers := p.loader.offers
	p.holdBack(d)
	for {
		var best *offer
		var bestRate float32
		for i := range offers {
			o := &offers[i]
			if rate := float32(o.gain+o.tap.saving) * o.weight; rate > bestRate && o.length <= d.free {
				best, bestRate = o, rate
			}
		}
		if best == nil {
			break
		}
		p.take(d, best)
	}
	p.exchangeLastUnit(d)
	for i := range offers {
		if o := &offers[i]; *o.quantity > 0 {
			entry := p.deliver(o.demand, o.arrival, *o.quantity)
			entry.cost, entry.stale = o.cost, false
			if o.tap.taken > 0 {
				p.withdraw(o.tap.supply, d.day, o.tap.taken)
				o.tap.taken = 0
			}
		}
	}
}

func (p *Part) gatherOffers(d *draft) {
	l := &p.loader
	l.offers = l.offers[:0]
	if l.stamp++; l.stamp == 0 {
		clear(l.taps)
		l.stamp = 1
	}
	supplyOf, size := p.sites[d.depot].supplyOf, len(l.scratch)
	noise := p.loadingNoise()
	for stop, customer := range d.customers() {
		if d.open>>uint(stop)&1 == 0 {
			continue
		}
		load, first := p.stopLoad(&d.truck, stop), p.sites[customer].firstDemand
		for i := range load {
			need := &p.demands[first+int32(i)]
			supply := supplyOf[need.commodity]
			if supply < 0 || need.length > d.free {
				continue
			}
			t := &l.taps[need.commodity]
			if t.stamp != l.stamp {
				t.stamp, t.supply, t.taken = l.stamp, supply, 0
				p.refreshTap(t, d.day)
			}
			if need.shortage+t.saving <= 0 {
				continue
			}
			count := len(l.offers)
			o := &l.offers[:count+1][count]
			o.need, o.tap, o.quantity, o.demand, o.arrival = need, t, &load[i], first+int32(i), d.arrivals[stop]
			o.outlook = l.outlooks[count*size:][:size]
			o.cost = need.cost(p.customer(o.demand), p.windows[o.arrival], o.outlook)
			o.offset = o.outlook.LostBy(int(o.arrival))
			o.unmet = o.outlook[size-1] - o.offset
			p.effort += 2
			if o.unmet == 0 && t.saving <= 0 {
				continue
			}
			p.refreshOffer(o)
			o.most = timeline.Endless
			o.length, o.weight = need.length, need.perLength*(1+noise*float32(p.random.Below(1024))/1024)
			if o.gain+t.saving > 0 {
				l.offers = l.offers[:count+1]
			}
		}
	}
}

// loadingNoise lets some loadings rank the commodities wrongly by up to this share, for the sake of
// loads that fit the truck or the other visits better.
func (p *Part) loadingNoise() float32 {
	switch draw := p.random.Below(64); {
	case draw == 0:
		return 8
	case draw < 20:
		return 0.3
	}
	return 0
}

// holdBack now and then caps one offer, so that a truck can leave to another what it would gain by itself.
func (p *Part) holdBack(d *draft) {
	if offers := p.loader.offers; len(p.drafts) > 1 && len(offers) > 0 && p.random.oneIn(16) {
		o := &offers[p.random.Below(len(offers))]
		if o.most = int32(p.random.Below(1 + int(min(d.free/o.length, max(o.unmet, o.tap.run))))); o.most == 0 {
			o.weight = 0
		}
	}
}

// take loads as many units of an offer as gain the same.
func (p *Part) take(d *draft, o *offer) {
	t := o.tap
	units := min(o.run, t.run, o.most-*o.quantity)
	if int64(units)*int64(o.length) > int64(d.free) {
		units = d.free / o.length
	}
	o.add(d, units, o.gain)
	o.lastGain, t.lastSaving = o.gain, t.saving
	if *o.quantity == o.most {
		o.weight = 0
	}
	if o.run -= units; o.run == 0 {
		p.refreshOffer(o)
	}
	if t.run -= units; t.run == 0 {
		p.refreshTap(t, d.day)
	}
}

// exchangeLastUnit uses the gap at the end of a full truck: it makes the best trade of one unit for one
// or more of another commodity.
func (p *Part) exchangeLastUnit(d *draft) {
	offers := p.loader.offers
	var out, in *offer
	var best int64
	var count int32
	for i := range offers {
		wanted := &offers[i]
		worth := wanted.gain + wanted.tap.saving
		if worth <= 0 || wanted.weight == 0 {
			continue
		}
		for j := range offers {
			loaded := &offers[j]
			if room := d.free + loaded.length; *loaded.quantity > 0 && loaded.tap != wanted.tap && wanted.length <= room {
				units := min(room/wanted.length, wanted.run, wanted.tap.run)
				if gain := int64(units)*worth - loaded.lastGain - loaded.tap.lastSaving; gain > best {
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

func (o *offer) add(d *draft, units int32, gain int64) {
	*o.quantity += units
	o.tap.taken += units
	o.cost -= int64(units) * gain
	d.free -= units * o.length
}

func (p *Part) refreshOffer(o *offer) {
	nights, run := timeline.ExcessStep(o.outlook, o.offset+*o.quantity)
	o.gain, o.run = -o.need.excess*int64(nights), run
	if left := o.unmet - *o.quantity; left > 0 {
		o.gain, o.run = o.gain+o.need.shortage, min(run, left)
	}
	p.effort++
}

func (p *Part) refreshTap(t *tap, day int16) {
	saving, run, overdrawn := timeline.DepotStep(p.depot(t.supply), p.windows[day], t.taken)
	if t.saving, t.run = int64(saving), run; overdrawn && p.strict {
		t.saving = exhausted
	}
	p.effort += 2
}
