package horizon

import (
	"slices"
	"strings"

	"github.com/backhaul/backhaul/daemon/internal/state"
	"github.com/backhaul/backhaul/events"
)

// applyBasis deals with a date that does not follow the plan in force, and says so.
func (c *cutter) applyBasis(basis state.Basis) {
	if c.rules.Version < 2 {
		return
	}
	latest := c.state.Latest()
	c.Trial = basis.Trial
	if c.Trial {
		c.warn(WarnTrial, events.Warning{}, "%s is out of sequence: today is %s, and the plan in force is for %s. This plan is stored, "+
			"but it is not announced and later plans do not build on it", c.Date, c.rules.Today, latest.Date)
		return
	}
	if basis.SetAside != 0 {
		c.compareWith(basis.Announced)
		c.warn(WarnUnusualDate, events.Warning{}, "the plans from %s on are set aside, as if they had not been made", basis.SetAside)
	}
	if latest.ID != "" && c.Date > max(latest.Date, c.rules.UsualDate())+1 {
		c.warn(WarnUnusualDate, events.Warning{}, "the days from %s to %s are taken as done, though today is %s. "+
			"If the date is wrong, plan the right one to set this plan aside", latest.Date, c.Date-1, c.rules.Today)
	}
}

// compareWith makes the new plan state its changes against the routes that consumers last heard of.
func (c *cutter) compareWith(announced map[string]events.Route) {
	for i, route := range c.Previous {
		if last, differs := announced[route.ID]; differs {
			c.Previous[i] = last
			delete(announced, route.ID)
		}
	}
	for id, route := range announced {
		if route.Change != events.RouteWithdrawn && !c.state.HasLeft(id, c.Date, c.rules.Execution) {
			c.Previous = append(c.Previous, route)
		}
	}
	slices.SortFunc(c.Previous, func(a, b events.Route) int { return strings.Compare(a.ID, b.ID) })
}
