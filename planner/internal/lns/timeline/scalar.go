//go:build !amd64 || purego

package timeline

// Deliver is documented with its vector twin.
func Deliver(customer Customer, nights, mornings Window, quantity int32) {
	deliverPortable(customer, nights, mornings, quantity)
}

// Survey is documented with its vector twin.
func Survey(customer Customer, nights Window, outlook Outlook) (excess int64) {
	return surveyPortable(customer, nights, outlook)
}

// ExcessStep is documented with its vector twin.
func ExcessStep(outlook Outlook, delivered int32) (nights, run int32) {
	return excessStepPortable(outlook, delivered)
}

// Withdraw is documented with its vector twin.
func Withdraw(depot Depot, nights Window, quantity int32) {
	withdrawPortable(depot, nights, quantity)
}

// DepotStep is documented with its vector twin.
func DepotStep(depot Depot, nights Window, taken int32) (saving, run int32, overdrawn bool) {
	return depotStepPortable(depot, nights, taken)
}

// DepotCost is documented with its vector twin.
func DepotCost(depot Depot) (cost int64) {
	return depotCostPortable(depot)
}

// BreakpointCost is documented with its vector twin.
func BreakpointCost(floor, room []int32, b Breakpoints) (cost int64) {
	return breakpointCostPortable(floor, room, b)
}

// BreakpointStep is documented with its vector twin.
func BreakpointStep(floor, room []int32, b Breakpoints, nights Window, units int32) (price, run int32) {
	return breakpointStepPortable(floor, room, b, nights, units)
}
