package network

import (
	"math"

	"github.com/backhaul/backhaul/planner/internal/model"
)

// Vehicle is a type of truck laid out for loading.
type Vehicle struct {
	model.Vehicle
	// Empty is the room in a truck with no load.
	Empty Room
	// Units holds, by commodity, the room that one unit takes.
	Units []Room
}

// Room is an amount of length and of weight.
type Room struct{ Length, Weight int32 }

// Holds reports whether another amount fits in this one.
func (r Room) Holds(other Room) bool { return other.Length <= r.Length && other.Weight <= r.Weight }

// Plus returns the room with so many units added, or taken away if their number is negative.
func (r Room) Plus(unit Room, count int32) Room {
	return Room{r.Length + count*unit.Length, r.Weight + count*unit.Weight}
}

// Fitting returns how many of the wanted units fit.
func (r Room) Fitting(unit Room, wanted int32) int32 {
	if int64(wanted)*int64(unit.Length) > int64(r.Length) {
		wanted = r.Length / unit.Length
	}
	if int64(wanted)*int64(unit.Weight) > int64(r.Weight) {
		wanted = r.Weight / unit.Weight
	}
	return wanted
}

func (n *Network) addVehicles() {
	in := n.Instance
	for _, given := range in.VehicleTypes() {
		v := Vehicle{Vehicle: given, Empty: Room{int32(given.Length), int32(given.Payload)}}
		for m, commodity := range in.Commodities {
			// With no payload, nothing weighs.
			v.Units = append(v.Units, Room{int32(in.UnitLength(&given, m)), int32(commodity.Weight * min(1, given.Payload))})
		}
		n.Vehicles, n.MaxStops = append(n.Vehicles, v), max(n.MaxStops, min(given.MaxStops, max(1, len(in.Customers))))
	}
	n.Usual = model.UsualVehicle(in)
	n.KmCost = n.Scaled(n.Vehicles[n.Usual].KmCost)
}

// RoomLeft returns the room that a truck's load would leave in a vehicle, and whether the load fits.
func (n *Network) RoomLeft(t *Truck, v *Vehicle) (Room, bool) {
	length, weight := int64(v.Empty.Length), int64(v.Empty.Weight)
	for stop, customer := range t.Customers() {
		for i, quantity := range n.StopLoad(t, stop) {
			unit := v.Units[n.Demands[int(n.Sites[customer].FirstDemand)+i].Commodity]
			length, weight = length-int64(quantity)*int64(unit.Length), weight-int64(quantity)*int64(unit.Weight)
		}
	}
	return Room{int32(max(length, math.MinInt32)), int32(max(weight, math.MinInt32))}, length >= 0 && weight >= 0
}

// Suits reports whether a type of vehicle may make a path's stops, whatever the days.
func (n *Network) Suits(p *Path, vehicle int8) bool {
	refused := n.Sites[p.Depot].refuses
	for _, customer := range p.Customers() {
		refused |= n.Sites[customer].refuses
	}
	return refused>>uint(vehicle)&1 == 0 && int(p.Size) <= n.Vehicles[vehicle].MaxStops
}
