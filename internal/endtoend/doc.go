// Package endtoend holds the tests and benchmarks that run Backhaul's processes against a broker.
package endtoend
