package nights

import (
	"encoding/json"
	"errors"
	"time"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/must"
	"github.com/backhaul/backhaul/internal/units"
)

// edit moves or copies a truck of today's plan. The price must be what the published cost changes by.
func (h *history) edit(truck events.Route) {
	if h.world.gone[truck.ID] {
		return
	}
	edit := events.Edited{
		Route: pick(h.dice, truck.ID, truck.ID, ""), Date: truck.Date + pick[events.Date](h.dice, -1, 0, 1, 2), Depot: truck.Depot,
		Vehicle: truck.Vehicle, Stops: truck.Stops, PathOnly: h.oneIn(3),
	}
	result, err := h.Edit(h.Context(), daemon.EditRequest{Truck: edit})
	if errors.Is(err, daemon.ErrBadEdit) {
		return
	} else if err != nil {
		h.Fatalf("%+v: %v", edit, err)
	}
	h.total.edits++
	plan := must.Get(h.Plan(daemon.Latest))
	if change := units.CostChanges(units.PlanCosts(h.inForce.Plan), units.PlanCosts(plan.Plan)); plan.ID != result.Plan.ID || change != result.CostChange.ExactCosts {
		h.Fatalf("%+v was priced at %+v, and changed the cost by %+v", edit, result.CostChange, change)
	}
	h.checkAnnouncement(plan)
	h.inForce, h.routes = plan, plan.Trucks[:plan.Routes]
}

func (h *history) askWhatIf(change events.Payload) {
	input := daemon.Input{Data: must.Get(json.Marshal(events.New("planner", "question", h.now.Add(time.Second), change)))}
	if _, _, err := h.WhatIf(h.Context(), []daemon.Input{input}, time.Hour); err != nil && !errors.Is(err, daemon.ErrNoPlan) {
		h.Fatalf("what if %+v: %v", change, err)
	}
}
