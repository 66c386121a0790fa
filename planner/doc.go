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
//	Days            int          the length of the horizon
//	MaxStops        int          the most stops on a route
//	TruckLength     int64        the length of load that fits in a truck
//	TruckCost       int64        the price of each route
//	StopCost        int64        the price of each stop
//	KmCost          int64        the price of each kilometre
//	HoursPerDay     float64      how long a truck drives before it pauses for the night
//	Commodities     []Commodity  the kinds of packaging
//	Depots          []Site       the plants, which release packaging
//	Customers       []Site       the suppliers, which need it
//	Km              [][]int32    the distances, indexed [from][to], depots before customers
//	Hours           [][]float64  the driving times, indexed alike; nil means that no trip takes a night
//	Vehicles        []Vehicle    the types of truck; if there are any, TruckLength and the three prices are ignored
//	WaitsForClosed  bool         a truck may wait for a closed customer to open
//	Bans            []bool       the days on which no truck drives; nil means never
//	Scale           Scale        what the integers stand for; the zero value means whole numbers
//	FirstDate       time.Time    the date of day 0, for messages; the zero value means that days go by number
//
// Vehicle:
//
//	Code           string   the caller's name for it
//	Length         int64    the length of load that fits
//	Payload        int64    the weight of load that fits; 0 means no limit
//	Lengths        []int64  by commodity, the length of a unit in this type; nil or 0 means the commodity's own
//	TruckCost      int64    the price of each route
//	StopCost       int64    the price of each stop
//	KmCost         int64    the price of each kilometre
//	WaitCost       int64    the price of each night that the truck stands still
//	WaitsByChoice  bool     a route may wait before a stop although the site is open
//	CO2PerKm       float64  the grams of CO2 for each step of Km
//	CO2Price       int64    the price of a tonne of CO2
//	MaxStops       int      the most stops on a route; 0 means the instance's
//	MaxDays        int      the most days on the road, the first and last included; 0 means no limit
//	Returns        bool     the truck drives back to its depot, and pays for that leg
//
// Scale:
//
//	Money     int     the decimals of prices and costs: with 2, a TruckCost of 18050 is 180.50
//	Length    int     the decimals of lengths
//	Weight    int     the decimals of weights and payloads
//	Distance  int     the decimals of Km; KmCost is the price of one step of Km
//	Currency  string  a code such as EUR, or empty
//
// Commodity:
//
//	Code    string  the caller's name for it
//	Length  int64   how much of a truck's length one unit takes
//	Weight  int64   how much of a vehicle's payload one unit takes
//
// Site:
//
//	Code       string   the caller's name for it
//	Latitude   float64  for maps only
//	Longitude  float64  for maps only
//	Stocks     []Stock  one for each commodity
//	Closed     []bool   the days on which no truck leaves or stops; nil means never
//	Refuses    []bool   by vehicle type, those that cannot load or unload here; nil means none
//	MaxTrucks  Quota    the most trucks that leave a depot or stop at a customer, by day
//	Fleet      []Quota  by vehicle type, the most trucks that leave a depot, by day
//
// Stock:
//
//	Used          bool      a customer may receive the commodity; ignored at a depot
//	Initial       int64     the stock at the start of day 0
//	ExcessCost    int64     the price of each unit above the limit, each night
//	ShortageCost  int64     the price of each unit of a customer's demand that finds no stock
//	Flow          Series    a depot's release or a customer's demand, by day
//	Limit         Series    the stock that can stay overnight free of charge, by day
//	Arrivals      Series    what trucks that are already on the road bring to a customer, by day
//	HoldingCost   int64     the price of each unit, each night
//	Capacity      Quota     the most stock that there is room for overnight, by day
//	Targets       []Target  prices that steer the search, and are no part of a plan's cost
//
// Target:
//
//	Day    int      the night whose stock is priced
//	Level  int64    the stock at which the price changes
//	Below  float64  the price of each unit that the stock lacks of the level
//	Above  float64  the price of each unit above the level
//
// # The fields of a plan
//
// Plan:
//
//	Routes  []Route  one for each truck
//
// Route:
//
//	ID          string  the caller's name for it, which a solved plan inherits from the start plan
//	Pinned      bool    a route of the start plan must stay as it is
//	Day         int     the day of departure
//	Depot       int     an index into Instance.Depots
//	Stops       []Stop  the deliveries, in order
//	Vehicle     int     an index into Instance.Vehicles, or 0 if there are none
//	PathPinned  bool    a route of the start plan must keep all but its load
//
// Stop:
//
//	Customer  int     an index into Instance.Customers
//	Load      []Item  what is unloaded there
//	Wait      int     the nights that the truck waits by choice before it delivers
//
// Item:
//
//	Commodity  int    an index into Instance.Commodities
//	Quantity   int64  the number of units
package planner
