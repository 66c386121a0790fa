// Package metrics shows a daemon's status to Prometheus.
package metrics

import (
	"net/http"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/backhaul/backhaul/daemon"
	"github.com/backhaul/backhaul/events"
	"github.com/backhaul/backhaul/internal/units"
)

// Sources are asked at each scrape. Those of Kafka are nil without a broker.
type Sources struct {
	Status                          func() (daemon.Status, error)
	Role                            func() (role string, standbys int)
	StoreBytes                      func() (int64, error)
	StoreFull                       func() uint64
	KafkaLag, KafkaHeldBack         func() int64
	KafkaRefused, KafkaForeignPlans func() uint64
	KafkaUp                         func() bool
}

// Metrics is safe for concurrent use.
type Metrics struct {
	registry *prometheus.Registry
	requests *prometheus.CounterVec
}

// New registers the daemon's metrics, and those of the process and the Go runtime.
func New(sources Sources) *Metrics {
	m := &Metrics{prometheus.NewRegistry(), prometheus.NewCounterVec(
		prometheus.CounterOpts{Name: "backhaul_http_requests_total", Help: "HTTP requests answered."}, []string{"route", "code"})}
	m.registry.MustRegister(m.requests, sources,
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

// Handler answers a scrape.
func (m *Metrics) Handler() http.Handler {
	return promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{})
}

// CountRequest notes one HTTP request.
func (m *Metrics) CountRequest(route string, status int) {
	m.requests.WithLabelValues(route, strconv.Itoa(status)).Inc()
}

type scrape chan<- prometheus.Metric

func (s scrape) add(kind prometheus.ValueType, name, help string, value float64, labels prometheus.Labels) {
	s <- prometheus.MustNewConstMetric(prometheus.NewDesc("backhaul_"+name, help, nil, labels), kind, value)
}

func (s scrape) gauge(name, help string, value float64) {
	s.add(prometheus.GaugeValue, name, help, value, nil)
}

func (s scrape) counter(name, help string, value uint64) {
	s.add(prometheus.CounterValue, name, help, float64(value), nil)
}

func (s scrape) flag(name, help string, set bool) {
	if set {
		s.gauge(name, help, 1)
	} else {
		s.gauge(name, help, 0)
	}
}

// Describe describes nothing, since the set of metrics changes with what the daemon is doing.
func (Sources) Describe(chan<- *prometheus.Desc) {}

// Collect asks the sources.
func (sources Sources) Collect(out chan<- prometheus.Metric) {
	s := scrape(out)
	status, statusErr := sources.Status()
	size, sizeErr := sources.StoreBytes()
	s.flag("store_up", "Whether the store can be read.", statusErr == nil && sizeErr == nil)
	s.gauge("store_bytes", "Size of the store.", float64(size))
	s.counter("store_full_total", "Writes that failed because the store has no room to grow.", sources.StoreFull())
	s.counter("journal_records_total", "Records in the journal.", status.Position)
	s.counter("events_accepted_total", "Events taken in.", status.Accepted)
	s.counter("events_rejected_total", "Events rejected.", status.Rejected)
	s.gauge("events_waiting", "Events that name something not yet defined.", float64(status.Waiting))
	if status.Input != nil {
		for kind, count := range status.Input.Counts {
			s.add(prometheus.GaugeValue, "input_warnings", "Warnings about events and feeds, as of now.", float64(count), prometheus.Labels{"kind": kind})
		}
	}
	s.gauge("outbox_messages", "Messages that wait to be published.", float64(status.Outbox))
	if sources.KafkaLag != nil {
		s.gauge("kafka_lag_records", "Records in the input topics that are not yet in the journal.", float64(sources.KafkaLag()))
	}
	if sources.KafkaHeldBack != nil {
		s.gauge("kafka_held_back_records", "Records in the input topics that an open transaction keeps from being read.", float64(sources.KafkaHeldBack()))
	}
	if sources.KafkaUp != nil {
		s.flag("kafka_up", "Whether the broker answers.", sources.KafkaUp())
	}
	if sources.KafkaRefused != nil {
		s.counter("kafka_refused_messages_total", "Messages that were dropped because the brokers refuse them.", sources.KafkaRefused())
	}
	if sources.KafkaForeignPlans != nil {
		s.counter("kafka_foreign_plans_total", "Plans on the plans topic that are not in this journal.", sources.KafkaForeignPlans())
	}
	s.role(sources.Role())
	s.runs(status)
	if status.Latest != nil {
		s.gauge("plan_age_seconds", "Time since the search behind the plan in force ended.", status.Time.Sub(status.Latest.SearchEnd()).Seconds())
		s.plan(status.Latest)
	}
}

func (s scrape) role(current string, standbys int) {
	for _, role := range []string{"leader", "standby", "isolated"} {
		value := 0.0
		if role == current {
			value = 1
		}
		s.add(prometheus.GaugeValue, "role", "Whether the daemon has this role.", value, prometheus.Labels{"role": role})
	}
	s.gauge("standbys", "Standbys that follow this daemon.", float64(standbys))
}

func (s scrape) runs(status daemon.Status) {
	s.counter("plans_total", "Plans published.", uint64(status.Plans))
	s.counter("run_failures_total", "Runs that ended without a plan.", status.Failures)
	s.flag("proposal_waiting", "Whether a plan waits for approval.", status.Proposal != nil)
	s.flag("run_active", "Whether a run is under way.", status.Running != nil)
	if run := status.Running; run != nil {
		s.gauge("run_time_left_seconds", "Time to the running search's deadline; negative once it is late.", run.Deadline.Sub(status.Time).Seconds())
		s.gauge("run_best_cost", "Cost of the running search's best plan; 0 before the first.", float64(run.Cost))
	}
	if !status.NextRun.IsZero() {
		s.gauge("next_run_timestamp_seconds", "When the next scheduled run is due.", float64(status.NextRun.Unix()))
	}
}

func (s scrape) plan(plan *daemon.Summary) {
	costs := units.PlanCosts(plan.Plan)
	for component, cost := range map[string]events.Decimal{
		"trucks": costs.Trucks, "stops": costs.Stops, "km": costs.Km,
		"depot_excess": costs.DepotExcess, "customer_excess": costs.CustomerExcess, "shortage": costs.Shortage,
		"holding": costs.Holding, "waiting": costs.Waiting, "co2": costs.CO2,
	} {
		s.add(prometheus.GaugeValue, "plan_cost", "Cost of the last plan.", cost.Float(), prometheus.Labels{"component": component})
	}
	for kind, count := range plan.WarningCounts {
		s.add(prometheus.GaugeValue, "plan_warnings", "Warnings of the last plan.", float64(count), prometheus.Labels{"kind": kind})
	}
	s.gauge("plan_routes", "Trucks in the last plan.", float64(plan.Routes))
	for vehicle, routes := range plan.RoutesByVehicle {
		s.add(prometheus.GaugeValue, "plan_vehicle_routes", "Trucks of each type in the last plan.", float64(routes), prometheus.Labels{"vehicle": vehicle})
	}
	s.gauge("plan_co2_grams", "CO2 that the last plan's routes emit.", float64(plan.CO2Kg.Digits(3)))
	if !plan.NoDemand {
		s.gauge("plan_service_level_ratio", "Share of demand that the last plan meets.", plan.ServiceLevel)
	}
	s.gauge("plan_truck_fill_ratio", "Mean share of a truck that the last plan loads.", plan.TruckFill)
	s.flag("plan_incomplete", "Whether the last plan may have missed input.", plan.Incomplete)
	if plan.Bound > 0 {
		s.gauge("plan_gap_ratio", "The last plan's cost over its lower bound, less one.", plan.Gap)
	}
}
