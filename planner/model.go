package planner

import (
	"github.com/backhaul/backhaul/planner/internal/milp"
	"github.com/backhaul/backhaul/planner/internal/model"
	"github.com/backhaul/backhaul/planner/internal/run"
)

type (
	// Instance is one planning problem. The package's comment lists its fields.
	Instance = model.Instance
	// Commodity is one kind of packaging.
	Commodity = model.Commodity
	// Site is a depot or a customer.
	Site = model.Site
	// Stock is one commodity at one site.
	Stock = model.Stock
	// Vehicle is a type of truck. It says what fits in a truck and what its route costs.
	Vehicle = model.Vehicle
	// Scale says what an instance's integers stand for.
	Scale = model.Scale
	// Series holds one quantity per day. Nil stands for all zeros.
	Series = model.Series
	// Quota holds an upper limit for each day. Nil, or NoLimit on a day, means that there is none.
	Quota = model.Quota
	// Target prices one night's stock against a level, for the search alone.
	Target = model.Target

	// Plan is a set of trucks. The package's comment lists its fields.
	Plan = model.Plan
	// Route is one truck.
	Route = model.Route
	// Stop is one delivery.
	Stop = model.Stop
	// Item is a quantity of one commodity.
	Item = model.Item
	// Schedule says when a route's truck is where.
	Schedule = model.Schedule

	// Cost is a plan's cost by component.
	Cost = model.Cost
	// Evaluation is a plan's cost and the rules that it breaks.
	Evaluation = model.Evaluation
	// Violation is one broken rule.
	Violation = model.Violation
	// Projection is the stock that a plan leads to.
	Projection = model.Projection
	// Timeline follows one commodity at one site.
	Timeline = model.Timeline

	// Stability says how firmly a plan holds on to the one before it.
	Stability = model.Stability
	// Trace makes a run repeatable on the same build. Store it as JSON and treat it as opaque.
	Trace = run.Trace
	// Operator is what one part of an algorithm cost and earned.
	Operator = run.Operator
	// Remote carries tasks to other machines, where SearchTask answers them.
	Remote = run.Remote

	// MILPSolver minimises mixed-integer linear programs.
	MILPSolver = milp.Solver
	// MILP is a mixed-integer linear program.
	MILP = milp.Problem
	// MILPLimits end a solve early.
	MILPLimits = milp.Limits
	// MILPAnswer is the outcome of a solve.
	MILPAnswer = milp.Answer
)

// The largest instance that Instance.Validate accepts. Later releases may raise these.
const (
	MaxDays        = model.MaxDays
	MaxStops       = model.MaxStops
	MaxCommodities = model.MaxCommodities
	MaxSites       = model.MaxSites
	MaxQuantity    = model.MaxQuantity
	MaxPrice       = model.MaxPrice
	MaxVehicles    = model.MaxVehicles
	// MaxVehicleStops bounds Vehicle.MaxStops, where MaxStops bounds Instance.MaxStops.
	MaxVehicleStops = model.MaxVehicleStops
)

// The rules on vehicle types and sites that a Violation can name. Only the last three can be breaches.
const (
	RuleTruckLength = model.RuleTruckLength
	RulePayload     = model.RulePayload
	RuleVehicleType = model.RuleVehicleType
	RuleFleet       = model.RuleFleet
	RuleSiteTrucks  = model.RuleSiteTrucks
	RuleCapacity    = model.RuleCapacity
)

// NoLimit is a day of a Quota without a limit.
const NoLimit = model.NoLimit

// Evaluate prices a plan for a valid instance and lists the rules that it breaks.
func Evaluate(in *Instance, plan Plan) Evaluation { return model.Evaluate(in, plan) }

// CheckRoute lists the rules that a route breaks on its own, whatever the stock and the other routes.
func CheckRoute(in *Instance, route Route) []Violation { return model.CheckRoute(in, route) }

// Project returns the stock at every site, day by day, under a plan for a valid instance.
func Project(in *Instance, plan Plan) Projection { return model.Project(in, plan) }
