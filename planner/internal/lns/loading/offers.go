package loading

import (
	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/lns/stock"
	"github.com/backhaul/backhaul/planner/internal/lns/timeline"
)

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
	gain int64
	run  int32
	// most is the quantity at which loading stops, whatever the gain.
	most     int32
	priority float32
	unit     network.Room
	source   *withdrawal

	lastGain int64
	need     *network.Demand
	outlook  timeline.Outlook
	quantity *int32
	// cost is the demand's cost with the quantity so far.
	cost          int64
	demand        int32
	offset, unmet int32
	// room is the quantity that the customer's capacity allows.
	room    int32
	arrival int8
}

func (f *filler) gatherOffers(d *Draft) {
	f.offers = f.offers[:0]
	f.stamp++
	if f.stamp == 0 {
		clear(f.withdrawals)
		f.stamp = 1
	}
	supplyOf, size := f.net.Sites[d.Depot].SupplyOf, timeline.OutlookRows*f.net.Stride
	units := f.net.Vehicles[d.Vehicle].Units
	for stop, customer := range d.Customers() {
		if d.open>>uint(stop)&1 == 0 {
			continue
		}
		load, first := f.net.StopLoad(&d.Truck, stop), f.net.Sites[customer].FirstDemand
		for i := range load {
			need := &f.net.Demands[first+int32(i)]
			supply := supplyOf[need.Commodity]
			if supply < 0 || !d.Free.Holds(units[need.Commodity]) {
				continue
			}
			w := &f.withdrawals[need.Commodity]
			if w.stamp != f.stamp {
				w.stamp, w.supply, w.taken = f.stamp, supply, 0
				f.refreshWithdrawal(w, d.Day)
			}
			if need.MostGain+w.saving <= 0 {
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
			if o.unmet == 0 && need.MostGain-need.Shortage+w.saving <= 0 {
				continue
			}
			o.unit, o.most, o.room = units[need.Commodity], timeline.Endless, f.roomFor(o)
			f.refreshOffer(o)
			if o.gain+w.saving > 0 {
				f.offers = f.offers[:count+1]
			}
		}
	}
}

func (o *offer) add(d *Draft, units int32, gain int64) {
	*o.quantity += units
	o.source.taken += units
	o.cost -= int64(units) * gain
	d.Free = d.Free.Plus(o.unit, -units)
}

func (f *filler) refreshOffer(o *offer) {
	nights, run := timeline.ExcessStep(o.outlook, o.offset+*o.quantity)
	o.gain, o.run = -o.need.Excess*int64(nights), run
	if left := o.unmet - *o.quantity; left > 0 {
		o.gain, o.run = o.gain+f.stock.ShortagePrice(o.need), min(run, left)
	}
	f.effort++
	if o.need.Breakpoints != nil {
		price, until := f.breakpointStep(o, o.need.Breakpoints)
		o.gain, o.run = o.gain-int64(price), min(o.run, until)
	}
	o.run = min(o.run, o.room-*o.quantity)
	if o.run == 0 {
		o.gain = -stock.Forbidden
	}
}

// roomFor returns how many units an offer with no quantity yet can deliver within the capacity.
func (f *filler) roomFor(o *offer) int32 {
	if o.need.Capacity == nil {
		return timeline.Endless
	}
	nightsFull, run := f.breakpointStep(o, o.need.Capacity)
	if nightsFull > 0 {
		return 0
	}
	return run
}

func (f *filler) breakpointStep(o *offer, b timeline.Breakpoints) (price, run int32) {
	f.effort++
	return timeline.BreakpointStep(o.outlook.Lost(), f.stock.Customer(o.demand).Room(), b, f.net.Windows[o.arrival], o.offset+*o.quantity)
}

func (f *filler) refreshWithdrawal(w *withdrawal, day int16) {
	w.saving, w.run = f.stock.DepotStep(w.supply, day, w.taken)
	f.effort += 2
}
