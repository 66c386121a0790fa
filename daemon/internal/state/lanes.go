package state

import (
	"slices"
	"unique"

	"github.com/backhaul/backhaul/events"
)

func intern(text string) string { return unique.Make(text).Value() }

// mergeLanes leaves each destination with the newest fact that mentions it.
func mergeLanes(facts []Fact[events.Lanes], added Fact[events.Lanes]) []Fact[events.Lanes] {
	facts = append(facts, added)
	slices.SortFunc(facts, func(a, b Fact[events.Lanes]) int { return a.compare(b.Stamp) })
	taken := make(map[string]bool, len(added.Value.To))
	for i := len(facts) - 1; i >= 0; i-- {
		all := facts[i].Value
		kept := events.Lanes{From: all.From}
		for k, to := range all.To {
			if taken[to] {
				continue
			}
			taken[to] = true
			kept.To, kept.Km = append(kept.To, intern(to)), append(kept.Km, all.Km[k])
			if all.ExactKm != nil {
				kept.ExactKm = append(kept.ExactKm, all.ExactKm[k])
			}
			if len(all.Hours) > 0 {
				kept.Hours = append(kept.Hours, all.Hours[k])
			}
		}
		facts[i].Value = kept
	}
	return slices.DeleteFunc(facts, func(fact Fact[events.Lanes]) bool { return len(fact.Value.To) == 0 })
}
