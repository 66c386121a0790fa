// Package geography measures distances between coordinates.
package geography

import (
	"math"
	"slices"

	"github.com/backhaul/backhaul/planner"
)

const earthRadiusKm = 6371

// Point is a place in degrees. Its zero value stands for a place that is not known.
type Point struct{ Latitude, Longitude float64 }

// Of returns where a site lies.
func Of(site *planner.Site) Point { return Point{site.Latitude, site.Longitude} }

// Known reports whether the point has coordinates.
func (p Point) Known() bool { return p != Point{} }

// Km is the distance along the great circle.
func (p Point) Km(to Point) float64 {
	const radians = math.Pi / 180
	north := math.Sin((to.Latitude - p.Latitude) * radians / 2)
	east := math.Sin((to.Longitude - p.Longitude) * radians / 2)
	chord := north*north + math.Cos(p.Latitude*radians)*math.Cos(to.Latitude*radians)*east*east
	return 2 * earthRadiusKm * math.Asin(math.Sqrt(min(chord, 1)))
}

// Median returns the middle latitude and longitude of some points, which a few wrong ones cannot move far.
func Median(points []Point) Point {
	var latitudes, longitudes []float64
	for _, point := range points {
		latitudes, longitudes = append(latitudes, point.Latitude), append(longitudes, point.Longitude)
	}
	slices.Sort(latitudes)
	slices.Sort(longitudes)
	return Point{latitudes[len(points)/2], longitudes[len(points)/2]}
}
