package model

// Scale says how many of the last digits of an instance's integers are decimals, from 0 to 6. Whoever
// builds the instance chooses it. The planner uses it only in messages, and returns costs in the same integers.
type Scale struct {
	// Money is for prices and costs. With 2, a TruckCost of 18050 is 180.50.
	Money int
	// Length is for the truck and the commodities.
	Length int
	// Weight is for payloads and the commodities.
	Weight int
	// Distance is for Km, and is at most Money. KmCost is the price of one step of Km, so it has
	// Money - Distance decimals.
	Distance int
	// Currency is a code such as EUR, or empty.
	Currency string
}
