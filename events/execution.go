package events

// Stop is one delivery of a truck.
type Stop struct {
	Site string `json:"site"`
	// Date is the day of the delivery.
	Date Date   `json:"date,omitempty"`
	Load []Item `json:"load"`
	// Via marks a planned stop that is no delivery. The truck only passes the site, and Load is empty.
	Via bool `json:"via,omitempty"`
	// WaitNights counts the nights that the truck stands at the site before Date. ChosenWaitNights of them
	// are planned although the site may be open; the others are because it is closed.
	WaitNights       int `json:"wait_nights,omitempty"`
	ChosenWaitNights int `json:"chosen_wait_nights,omitempty"`
}

// Item is a quantity of one commodity.
type Item struct {
	Commodity string `json:"commodity"`
	Quantity  int64  `json:"quantity"`
}

// Dispatched says that a truck has left.
type Dispatched struct {
	Route string `json:"route"`
	// Date is the day it left, if not the planned one.
	Date Date `json:"date,omitempty"`
	// Stops are all its stops and what was really loaded, if not as planned.
	Stops []Stop `json:"stops,omitempty"`
	// Vehicle is the type of truck that left, if not the planned one.
	Vehicle string `json:"vehicle,omitempty"`
	// Depot is for a truck that Backhaul never planned. That is one with Stops whose Route no plan has.
	Depot string `json:"depot,omitempty"`
}

// EventType returns TypeDispatched.
func (Dispatched) EventType() string { return TypeDispatched }
func (d Dispatched) subject() string { return d.Route }
func (d Dispatched) check(c *checker) {
	c.code("data.route", d.Route)
	c.optionalCode("data.vehicle", d.Vehicle)
	c.optionalCode("data.depot", d.Depot)
	c.stops(d.Stops, min(1, len(d.Depot)))
}

// Delivered says that a route has reached one of its stops. A later report on the same stop replaces it.
type Delivered struct {
	Route string `json:"route"`
	Site  string `json:"site"`
	Date  Date   `json:"date"`
	// Load is all that was received, if not what was loaded. An empty list, unlike nil, means nothing.
	Load []Item `json:"load,omitzero"`
}

// EventType returns TypeDelivered.
func (Delivered) EventType() string { return TypeDelivered }
func (d Delivered) subject() string { return d.Route }
func (d Delivered) check(c *checker) {
	c.code("data.route", d.Route)
	c.code("data.site", d.Site)
	c.date("data.date", d.Date)
	c.load("data.load", d.Load)
}

// Cancelled says that a published route does not run. Its load stays at the depot.
type Cancelled struct {
	Route  string `json:"route"`
	Reason string `json:"reason,omitempty"`
}

// EventType returns TypeCancelled.
func (Cancelled) EventType() string { return TypeCancelled }
func (k Cancelled) subject() string { return k.Route }
func (k Cancelled) check(c *checker) {
	c.code("data.route", k.Route)
	c.note("data.reason", k.Reason)
}

// Pinned keeps a published route as it is in later plans, or with Unpin lets it change again.
type Pinned struct {
	Route string `json:"route"`
	Unpin bool   `json:"unpin,omitempty"`
	// PathOnly keeps its day, depot, type and stops, and leaves its load to the search.
	PathOnly bool `json:"path_only,omitempty"`
}

// EventType returns TypePinned.
func (Pinned) EventType() string  { return TypePinned }
func (p Pinned) subject() string  { return p.Route }
func (p Pinned) check(c *checker) { c.code("data.route", p.Route) }

// Edited states a truck as a planner wants it, and pins it. An id that no plan has adds a truck.
type Edited struct {
	Route   string `json:"route"`
	Date    Date   `json:"date"`
	Depot   string `json:"depot"`
	Vehicle string `json:"vehicle,omitempty"`
	// Of each stop, only the site, the load and the chosen wait count. The rest follows from them.
	Stops []Stop `json:"stops"`
	// PathOnly is as in Pinned.
	PathOnly bool   `json:"path_only,omitempty"`
	Reason   string `json:"reason,omitempty"`
}

// EventType returns TypeEdited.
func (Edited) EventType() string { return TypeEdited }
func (e Edited) subject() string { return e.Route }
func (e Edited) check(c *checker) {
	c.code("data.route", e.Route)
	c.date("data.date", e.Date)
	c.code("data.depot", e.Depot)
	c.optionalCode("data.vehicle", e.Vehicle)
	c.stops(e.Stops, 1)
	c.each("data.stops", len(e.Stops), func(i int) { c.whole(".chosen_wait_nights", int64(e.Stops[i].ChosenWaitNights), 0, maxHorizon) })
	c.note("data.reason", e.Reason)
}
