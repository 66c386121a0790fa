//go:build !purego

package timeline

import "golang.org/x/sys/cpu"

// useAVX2 is read by the assembly, which falls back on the portable twins without it.
var useAVX2 = cpu.X86.HasAVX2 //nolint:unused // the linter does not read assembly

// Deliver adds a quantity to the stock of the given nights and of the mornings after them.
//
//go:noescape
func Deliver(customer Customer, nights, mornings Window, quantity int32)

// Survey fills the outlook for a delivery on the first of the nights. It returns the units in
// excess, added up over all nights of the horizon.
//
//go:noescape
func Survey(customer Customer, nights Window, outlook Outlook) (excess int64)

// ExcessStep returns how many nights the next unit of a delivery spends in excess, and for how many
// units that holds. The units delivered so far count from the outlook's offset.
//
//go:noescape
func ExcessStep(outlook Outlook, delivered int32) (nights, run int32)

// Withdraw takes a quantity from the stock of the given nights.
//
//go:noescape
func Withdraw(depot Depot, nights Window, quantity int32)

// DepotStep returns what the depot saves by giving one more unit than those taken, for how many
// units that holds, and whether the unit is missing on any of the nights.
//
//go:noescape
func DepotStep(depot Depot, nights Window, taken int32) (saving, run int32, overdrawn bool)

// DepotCost prices the stock of all nights.
//
//go:noescape
func DepotCost(depot Depot) (cost int64)

// BreakpointCost prices all nights at one or more breakpoints.
//
//go:noescape
func BreakpointCost(floor, room []int32, b Breakpoints) (cost int64)

// BreakpointStep returns what one or more breakpoints charge on the given nights for the unit after
// those delivered or taken, and for how many units that holds.
//
//go:noescape
func BreakpointStep(floor, room []int32, b Breakpoints, nights Window, units int32) (price, run int32)
