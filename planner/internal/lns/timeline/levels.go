package timeline

import "github.com/backhaul/backhaul/planner/internal/model"

// Levels is a customer's stock day by day, for questions about moving units between deliveries.
type Levels struct {
	days int
	// lost is the demand lost so far, left the stock after each morning's demand, and room what each night's capacity leaves.
	lost, left, room [model.MaxDays]int32
}

// Read takes in a timeline and its capacity, which may be nil.
func (l *Levels) Read(customer Customer, capacity Breakpoints, days int) {
	l.days = days
	room := customer.Room()
	var lost int32
	for day, deficit := range customer[:days] {
		lost = max(lost, deficit)
		l.lost[day], l.left[day], l.room[day] = lost, lost-deficit, model.MaxQuantity
		if capacity != nil {
			l.room[day] = room[day] + capacity[day] - lost
		}
	}
}

// Spare returns how many units could come on a later day in place of an earlier one, with no demand lost.
func (l *Levels) Spare(from, to int) int32 {
	spare := int32(model.MaxQuantity)
	for _, left := range l.left[from+1 : to+1] {
		spare = min(spare, left)
	}
	return spare
}

// Room returns how many units could come on an earlier day in place of a later one, within the capacity.
func (l *Levels) Room(from, to int) int32 {
	room := int32(model.MaxQuantity)
	for _, left := range l.room[from:to] {
		room = min(room, left)
	}
	return room
}

// Wanted returns how many more units on a day would meet lost demand, within the capacity.
func (l *Levels) Wanted(day int) int32 {
	wanted := l.lost[l.days-1] - l.lost[day]
	for night := day; night < l.days; night++ {
		wanted = min(wanted, l.lost[night]-l.lost[day]+min(l.room[night], wanted))
	}
	return wanted
}
