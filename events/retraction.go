package events

// MaxRetracted bounds the ids in one retraction.
const MaxRetracted = 10_000

// Retraction takes events back, whatever their times. The state is then as if they had never been sent,
// even if they arrive after it. A retraction cannot itself be retracted.
type Retraction struct {
	// Source and IDs are those of the events to take back.
	Source string   `json:"source"`
	IDs    []string `json:"ids"`
	Reason string   `json:"reason,omitempty"`
}

// EventType returns TypeRetraction.
func (Retraction) EventType() string { return TypeRetraction }
func (r Retraction) subject() string { return r.Source }
func (r Retraction) check(c *checker) {
	c.name("data.source", r.Source, MaxIDBytes)
	c.count("data.ids", len(r.IDs), 1, MaxRetracted)
	c.each("data.ids", len(r.IDs), func(i int) { c.name("", r.IDs[i], MaxIDBytes) })
	c.note("data.reason", r.Reason)
}
