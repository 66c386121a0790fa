// Package timeline answers the search's questions about one commodity at one site, a whole horizon at
// a time. A timeline is a few rows of 32-bit days in one slice, each row padded to whole vectors.
package timeline

import "math"

const (
	lanes = 8
	// Endless is the length of a run that nothing ends.
	Endless = math.MaxInt32
	// paddingRoom exceeds any demand, so that a padding day is never in excess.
	paddingRoom = 1 << 30
)

// Window marks the days from some day to the end of the horizon with -1, and all others with 0.
// Its length is the length of a row.
type Window []int32

// Windows returns the window that begins on each day, and an empty one after the last.
func Windows(days int) []Window {
	stride := Stride(days)
	all := make([]int32, (days+1)*stride)
	windows := make([]Window, days+1)
	for from := range windows {
		windows[from] = all[from*stride : (from+1)*stride]
		for day := from; day < days; day++ {
			windows[from][day] = -1
		}
	}
	return windows
}

// Stride returns the length of a row.
func Stride(days int) int { return (days + lanes - 1) / lanes * lanes }

// Customer holds two running totals that ignore lost demand, which makes a delivery a plain
// subtraction: the deficit after each morning's demand, and the room under each night's limit.
// The demand lost up to a day is the largest deficit so far.
type Customer []int32

// CustomerRows is the number of rows in a Customer.
const CustomerRows = 2

// Reset describes the customer before any planned delivery.
func (c Customer) Reset(initial int64, days int, demand, arrivals, limit func(day int) int64) {
	stride := len(c) / CustomerRows
	deficit, room := c[:stride], c[stride:]
	stock := initial
	for day := range stride {
		deficit[day], room[day] = 0, paddingRoom
		if day < days {
			stock -= demand(day)
			deficit[day] = int32(-stock)
			stock += arrivals(day)
			room[day] = int32(limit(day) - stock)
		}
	}
}

// Outlook is what Survey sees of a customer from one day: for each night, the quantity beyond which a
// delivery on that day is in excess; and for each morning, the demand lost so far. The first row is
// offset by the demand lost up to the day of the delivery.
type Outlook []int32

// OutlookRows is the number of rows in an Outlook.
const OutlookRows = 2

// LostBy returns the demand lost up to and including a morning.
func (o Outlook) LostBy(day int) int32 { return o[len(o)/OutlookRows+day] }

// Depot holds the stock of each night, its limit, and the cost of one unit of stock in each of three
// bands: below zero, up to the limit, and above it.
type Depot []int32

// The rows of a Depot.
const (
	StockRow = iota
	LimitRow
	OverdrawnRow
	StoredRow
	ExcessRow
	DepotRows
)

// Row returns one of the rows.
func (d Depot) Row(row int) []int32 {
	stride := len(d) / DepotRows
	return d[row*stride : (row+1)*stride]
}

// Breakpoints adds bends to the price of each night's stock. Each has two rows, a level and a price. On
// a night, it charges the price for each unit by which a floor exceeds a room plus the level.
//
// For a customer the floor is the demand lost so far, so a breakpoint charges for the stock above its
// limit plus the level. For a depot the floor is zero and the room is the stock, so it charges for what
// the stock lacks of minus the level.
type Breakpoints []int32

// BreakpointRows is the number of rows of one breakpoint.
const BreakpointRows = 2

// Rows returns the rows of one breakpoint.
func (b Breakpoints) Rows(index, stride int) (levels, prices []int32) {
	rows := b[index*BreakpointRows*stride:]
	return rows[:stride], rows[stride : 2*stride]
}

// Room returns a customer's row of room under the limit.
func (c Customer) Room() []int32 { return c[len(c)/CustomerRows:] }

// Lost returns the row of the demand lost so far.
func (o Outlook) Lost() []int32 { return o[len(o)/OutlookRows:] }
