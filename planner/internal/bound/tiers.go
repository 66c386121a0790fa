package bound

import (
	"math"

	"github.com/backhaul/backhaul/planner/internal/flow"
)

// tier is some units of a commodity that cost a visit the same at one site. A negative price is a gain.
type tier struct {
	units, price float64
	// day is that of the release which they come from, or of the demand which they meet. Units that stay
	// at a customer to the end have the day after the horizon.
	day int
}

// option is a release or a demand, with the night that its units spend in stock and those of the option
// before it do not. A visit's units beyond that night's room pay a surcharge, since they are in excess
// whatever other trucks do.
type option struct {
	tier
	room, surcharge float64
}

// pricedSites says what units cost at the sites under some prices of the rows.
type pricedSites struct {
	*relaxation
	prices []float64
	// supplies is indexed [depot][day][commodity], and uses [customer][day][index into its stocks].
	supplies, uses []tiersByDay
	options        []option
}

// tiersByDay keeps a site's tiers until its prices change.
type tiersByDay struct {
	tiers [][][]tier
	known flow.Days
}

func newPricedSites(r *relaxation) *pricedSites {
	blank := func(stocks int) tiersByDay {
		site := tiersByDay{tiers: make([][][]tier, r.in.Days)}
		for day := range site.tiers {
			site.tiers[day] = make([][]tier, stocks)
		}
		return site
	}
	s := &pricedSites{relaxation: r, options: make([]option, 0, r.in.Days)}
	for _, stocks := range r.depots {
		s.supplies = append(s.supplies, blank(len(stocks)))
	}
	for _, stocks := range r.customers {
		s.uses = append(s.uses, blank(len(stocks)))
	}
	return s
}

func (s *pricedSites) setPrices(prices []float64) {
	s.prices = prices
	for d := range s.supplies {
		s.supplies[d].known = 0
	}
	for c := range s.uses {
		s.uses[c].known = 0
	}
}

// raise makes a parcel's units gain less on every visit, through their demand if they meet any.
func (s *pricedSites) raise(from departure, customer int, p parcel, amount float64) {
	stock := &s.customers[customer][p.stock]
	if p.used < s.in.Days {
		s.prices[stock.demand[p.used]] += amount
		s.uses[customer].known = 0
		return
	}
	s.prices[s.depots[from.depot][stock.commodity].release[p.released]] += amount
	s.supplies[from.depot].known = 0
}

// suppliesOf returns, by commodity, the tiers that a departure can load, the cheapest first.
func (s *pricedSites) suppliesOf(from departure) [][]tier {
	site := &s.supplies[from.depot]
	tiers := site.tiers[from.day]
	if !site.known.Has(from.day) {
		site.known = site.known.With(from.day)
		for commodity := range tiers {
			tiers[commodity] = s.appendTiers(tiers[commodity][:0], commodity, s.releases(from, commodity))
		}
	}
	return tiers
}

// usesOf returns, for each of the customer's stocks, the tiers that a visit can unload, the cheapest first.
func (s *pricedSites) usesOf(to visit) [][]tier {
	site := &s.uses[to.customer]
	tiers := site.tiers[to.arrival]
	if !site.known.Has(to.arrival) {
		site.known = site.known.With(to.arrival)
		for i := range tiers {
			stock := &s.customers[to.customer][i]
			tiers[i] = s.appendTiers(tiers[i][:0], stock.commodity, s.demands(stock, to.arrival))
		}
	}
	return tiers
}

// releases lists the options from the day of a departure backwards.
func (s *pricedSites) releases(from departure, commodity int) []option {
	rows, stock := &s.depots[from.depot][commodity], &s.in.Depots[from.depot].Stocks[commodity]
	if rows.release == nil {
		return nil
	}
	storage := -float64(stock.HoldingCost) * float64(s.in.Days-from.day)
	for _, row := range rows.excess[from.day:] {
		if row != noRow {
			storage += s.prices[row]
		}
	}
	options := s.options
	for day := from.day; day >= 0; day-- {
		next := option{tier: tier{day: day}}
		if row := rows.release[day]; row != noRow {
			next.units, next.price = s.rows[row].Kink, storage+s.prices[row]
		}
		if row := rows.excess[day]; row != noRow && day < from.day {
			next.room, next.surcharge = float64(stock.Limit.At(day)), s.prices[row]-s.rows[row].Low
		}
		options = append(options, next)
	}
	return options
}

// demands lists the options from the day after an arrival onwards.
func (s *pricedSites) demands(stock *customerRows, arrival int) []option {
	options, storage := s.options, 0.0
	for day := arrival + 1; day <= s.in.Days; day++ {
		night := stock.night[day-1]
		storage += s.prices[night]
		next := option{tier: tier{price: storage, day: day}, room: s.rows[night].Kink, surcharge: s.rows[night].High - s.prices[night]}
		if day == s.in.Days {
			next.units = math.Inf(1)
		} else if row := stock.demand[day]; row != noRow {
			next.units, next.price = s.rows[row].Kink, storage+s.prices[row]
		}
		options = append(options, next)
	}
	return options
}

// appendTiers takes units from the cheapest option, again and again, until no truck could hold more. That is
// the cheapest way to take each quantity, because taking units never makes another option cheaper.
func (s *pricedSites) appendTiers(tiers []tier, commodity int, options []option) []tier {
	var wanted float64
	for _, room := range s.room {
		wanted = max(wanted, room[commodity])
	}
	for wanted > 0 {
		next, index := cheapestTier(options, wanted)
		if index < 0 {
			break
		}
		options[index].units -= next.units
		for i := range options[:index+1] {
			options[i].room -= next.units
		}
		tiers, wanted = append(tiers, next), wanted-next.units
	}
	return tiers
}

// cheapestTier returns the units that can be had next at one price, and the index of their option or -1.
func cheapestTier(options []option, most float64) (cheapest tier, index int) {
	cheapest.price, index = math.Inf(1), -1
	var surcharges float64
	for i := range options {
		o := &options[i]
		if o.room <= 0 {
			surcharges += o.surcharge
		} else if o.surcharge > 0 && o.room < most {
			most = o.room
		}
		if o.units > 0 && o.price+surcharges < cheapest.price {
			cheapest, index = tier{units: min(most, o.units), price: o.price + surcharges, day: o.day}, i
		}
	}
	return cheapest, index
}
