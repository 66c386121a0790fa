// Package moves proposes changes to the paths of a few trucks. A move only reads the solution: the
// caller loads the trucks that it proposes, prices the result, and decides.
package moves

// Move is one way to change a solution.
type Move struct {
	Name string
	// Propose adds paths to the context's proposal, and reports whether they can all be driven.
	Propose func(*Context) bool
}

// Table lists all moves.
var Table = [...]Move{
	{"reload", reloadRoute},
	{"shift-day", shiftDay},
	{"change-depot", changeDepot},
	{"reorder", reorder},
	{"add-stop", addStop},
	{"drop-stop", dropStop},
	{"replace-stop", replaceStop},
	{"open-route", openRoute},
	{"close-route", closeRoute},
	{"redirect", redirect},
	{"restore", restore},
	{"detour", detour},
	{"reach-on-day", reachOnDay},
	{"relieve-depot", relieveDepot},
	{"repeat-route", repeatRoute},
	{"copy-path", copyPath},
	{"change-vehicle", changeVehicle},
	{"change-wait", changeWait},
	{"move-stop", moveStop},
	{"swap-stops", swapStops},
	{"swap-tails", swapTails},
	{"trade-departures", tradeDepartures},
	{"split-route", splitRoute},
	{"dissolve-route", dissolveRoute},
	{"reload-pair", reloadPair},
	{"add-stop-by-need", byNeed(addStop)},
	{"replace-stop-by-need", byNeed(replaceStop)},
	{"open-route-by-need", byNeed(openRoute)},
	{"redirect-by-need", byNeed(redirect)},
	{"split-route-by-need", byNeed(splitRoute)},
}
