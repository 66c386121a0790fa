package solution

import (
	"slices"

	"github.com/backhaul/backhaul/planner/internal/lns/network"
	"github.com/backhaul/backhaul/planner/internal/model"
)

// Quotas counts trucks against the depots' fleets and the sites' limits for a day.
type Quotas struct {
	// left holds the trucks that may still be added, by site, then all types and each type, then day. It
	// is nil where the instance has no such limits.
	left []int32
	// first is the index of each site's first day.
	first []int32
	days  int32
	// exceeded counts the entries below zero.
	exceeded int
}

func newQuotas(n *network.Network) Quotas {
	q, limited := Quotas{days: int32(n.Days)}, false
	for vertex := range n.Sites {
		q.first = append(q.first, int32(len(q.left)))
		types := 0
		if vertex < n.Depots {
			types = len(n.Vehicles)
		}
		for vehicle := model.AnyVehicle; vehicle < types; vehicle++ {
			quota := model.TruckQuota{Vertex: vertex, Vehicle: vehicle}.Quota(n.Instance)
			limited = limited || quota != nil
			for day := range n.Days {
				q.left = append(q.left, int32(min(quota.At(day), model.MaxQuantity)))
			}
		}
	}
	if !limited {
		return Quotas{}
	}
	return q
}

func (q Quotas) clone() Quotas {
	q.left = slices.Clone(q.left)
	return q
}

// Limited reports whether there are any limits.
func (q *Quotas) Limited() bool { return q.left != nil }

// Hold reports whether no limit is exceeded.
func (q *Quotas) Hold() bool { return q.exceeded == 0 }

// Left returns how many more trucks a limit allows.
func (q *Quotas) Left(name model.TruckQuota) int32 {
	if q.left == nil {
		return model.MaxQuantity
	}
	return q.left[q.index(network.Vertex(name.Vertex), int32(name.Vehicle), int32(name.Day))]
}

// Exchange counts one trip in the place of another.
func (q *Quotas) Exchange(old, t *network.Trip) {
	if q.left != nil {
		q.count(old, 1)
		q.count(t, -1)
	}
}

func (q *Quotas) index(site network.Vertex, vehicle, day int32) int32 {
	return q.first[site] + (vehicle-model.AnyVehicle)*q.days + day
}

func (q *Quotas) count(t *network.Trip, change int32) {
	if t.Size == 0 {
		return
	}
	q.add(q.index(t.Depot, int32(t.Vehicle), int32(t.Day)), change)
	q.add(q.index(t.Depot, model.AnyVehicle, int32(t.Day)), change)
	for stop, customer := range t.Customers() {
		q.add(q.index(customer, model.AnyVehicle, int32(t.Arrivals[stop])), change)
	}
}

func (q *Quotas) add(index, change int32) {
	before := q.left[index]
	q.left[index] += change
	q.exceeded += int(before>>31 - q.left[index]>>31)
}
