package explain

import "github.com/backhaul/backhaul/planner"

// Service counts the units that customers demand, and those of them that they do not get.
type Service struct {
	Demanded int64 `json:"demanded"`
	Short    int64 `json:"short"`
}

// ServiceOf adds up the demand of an instance and the shortage of a plan's projection.
func ServiceOf(in *planner.Instance, projection planner.Projection) (service Service) {
	for c, timelines := range projection.Customers {
		for m, timeline := range timelines {
			service.Demanded += in.Customers[c].Stocks[m].Flow.Sum()
			service.Short += timeline.Short.Sum()
		}
	}
	return service
}

// Level is the share of the demanded units that is met.
func (s Service) Level() float64 { return 1 - float64(s.Short)/float64(max(s.Demanded, 1)) }
