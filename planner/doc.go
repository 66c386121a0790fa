// Package planner plans trucks for the multi-depot, multi-commodity inventory routing problem of
// Bouvier, Dalle, Parmentier and Vidal, "Solving a Continent-Scale Inventory Routing Problem at
// Renault" (arXiv 2209.00412). It does no input or output.
//
// [Solve] takes an [Instance] and returns a [Plan]. [Evaluate] prices any plan and lists the rules that
// it breaks. Days and all indices count from 0, and all costs are whole numbers.
//
// # The fields of an instance
//
// Instance:
//
//	Days         int          the length of the horizon
//	MaxStops     int          the most stops on a route
//	TruckLength  int64        the length of load that fits in a truck
//	TruckCost    int64        the price of each route
//	StopCost     int64        the price of each stop
//	KmCost       int64        the price of each kilometre
//	HoursPerDay  float64      how long a truck drives before it pauses for the night
//	Commodities  []Commodity  the kinds of packaging
//	Depots       []Site       the plants, which release packaging
//	Customers    []Site       the suppliers, which need it
//	Km           [][]int32    the distances, indexed [from][to], depots before customers
//	Hours        [][]float64  the driving times, indexed alike; nil means that no trip takes a night
//	Scale        Scale        what the integers stand for; the zero value means whole numbers
//
// Scale:
//
//	Money     int     the decimals of prices and costs: with 2, a TruckCost of 18050 is 180.50
//	Length    int     the decimals of lengths
//	Distance  int     the decimals of Km; KmCost is the price of one step of Km
//	Currency  string  a code such as EUR, or empty
//
// Commodity:
//
//	Code    string  the caller's name for it
//	Length  int64   how much of a truck's length one unit takes
//
// Site:
//
//	Code       string   the caller's name for it
//	Latitude   float64  for maps only
//	Longitude  float64  for maps only
//	Stocks     []Stock  one for each commodity
//	Closed     []bool   the days on which no truck leaves or stops; nil means never
//
// Stock:
//
//	Used          bool    a customer may receive the commodity; ignored at a depot
//	Initial       int64   the stock at the start of day 0
//	ExcessCost    int64   the price of each unit above the limit, each night
//	ShortageCost  int64   the price of each unit of a customer's demand that finds no stock
//	Flow          Series  a depot's release or a customer's demand, by day
//	Limit         Series  the stock that can stay overnight free of charge, by day
//	Arrivals      Series  what trucks that are already on the road bring to a customer, by day
//
// # The fields of a plan
//
// Plan:
//
//	Routes  []Route  one for each truck
//
// Route:
//
//	ID      string  the caller's name for it, which a solved plan inherits from the start plan
//	Pinned  bool    a route of the start plan must stay as it is
//	Day     int     the day of departure
//	Depot   int     an index into Instance.Depots
//	Stops   []Stop  the deliveries, in order
//
// Stop:
//
//	Customer  int     an index into Instance.Customers
//	Load      []Item  what is unloaded there
//
// Item:
//
//	Commodity  int    an index into Instance.Commodities
//	Quantity   int64  the number of units
package planner
