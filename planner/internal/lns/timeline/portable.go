package timeline

func deliverPortable(customer Customer, nights, mornings Window, quantity int32) {
	deficit, room := customer[:len(nights)], customer[len(nights):][:len(nights)]
	mornings = mornings[:len(nights)]
	for day, inside := range nights {
		deficit[day] -= quantity & mornings[day]
		room[day] -= quantity & inside
	}
}

func surveyPortable(customer Customer, nights Window, outlook Outlook) (excess int64) {
	deficit, room := customer[:len(nights)], customer[len(nights):][:len(nights)]
	thresholds, losses := outlook[:len(nights)], outlook[len(nights):][:len(nights)]
	var lost int32
	for day, inside := range nights {
		lost = max(lost, deficit[day])
		threshold := max(lost, room[day])
		excess += int64(uint32(threshold - room[day]))
		thresholds[day], losses[day] = threshold|Endless&^inside, lost
	}
	return excess
}

func excessStepPortable(outlook Outlook, delivered int32) (nights, run int32) {
	gap := uint32(Endless - 1)
	for _, threshold := range outlook[:len(outlook)/OutlookRows] {
		spare := threshold - delivered - 1
		nights -= spare >> 31
		gap = min(gap, uint32(spare))
	}
	return nights, int32(gap) + 1
}

func withdrawPortable(depot Depot, nights Window, quantity int32) {
	stock := depot[:len(nights)]
	for day, inside := range nights {
		stock[day] -= quantity & inside
	}
}

func depotStepPortable(depot Depot, nights Window, taken int32) (saving, run int32, overdrawn bool) {
	stride := len(nights)
	gap := uint32(Endless - 1)
	for day, inside := range nights {
		if inside == 0 {
			continue
		}
		left := depot[day] - taken - 1
		above := left - depot[LimitRow*stride+day]
		saving += depot[(ExcessRow+int(left>>31)+int(above>>31))*stride+day]
		gap = min(gap, uint32(left), uint32(above))
		overdrawn = overdrawn || left < 0
	}
	return saving, int32(gap) + 1, overdrawn
}

func depotCostPortable(depot Depot) (cost int64) {
	stride := len(depot) / DepotRows
	for day, stock := range depot[:stride] {
		present := max(stock, 0)
		stored := min(present, depot[LimitRow*stride+day])
		cost += int64(stock-present)*int64(depot[OverdrawnRow*stride+day]) +
			int64(stored)*int64(depot[StoredRow*stride+day]) +
			int64(present-stored)*int64(depot[ExcessRow*stride+day])
	}
	return cost
}

func breakpointCostPortable(floor, room []int32, b Breakpoints) (cost int64) {
	for index := range len(b) / (BreakpointRows * len(floor)) {
		levels, prices := b.Rows(index, len(floor))
		for day, level := range levels {
			bend := room[day] + level
			cost += int64(max(floor[day], bend)-bend) * int64(prices[day])
		}
	}
	return cost
}

func breakpointStepPortable(floor, room []int32, b Breakpoints, nights Window, units int32) (price, run int32) {
	gap := uint32(Endless - 1)
	for index := range len(b) / (BreakpointRows * len(floor)) {
		levels, prices := b.Rows(index, len(floor))
		for day, inside := range nights {
			spare := max(floor[day], room[day]+levels[day]) - units - 1
			price += prices[day] & (spare >> 31) & inside
			gap = min(gap, uint32(spare|^inside))
		}
	}
	return price, int32(gap) + 1
}
