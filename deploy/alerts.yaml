# Prometheus rules for an installation that plans once a day, and whose daemons are scraped as job "backhaul".
groups:
  - name: backhaul
    rules:
      - alert: BackhaulDown
        expr: up{job="backhaul"} == 0 or absent(up{job="backhaul"})
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: A daemon does not answer. Unless it has a standby, the next run will be missed.
      - alert: BackhaulNoLeader
        expr: sum by (job) (backhaul_role{role="leader"}) == 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: No daemon leads, so nothing is taken in or published. The journal topic is probably out of reach.
      - alert: BackhaulSeveralLeaders
        expr: sum by (job) (backhaul_role{role="leader"}) > 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Several daemons lead. Their kafka.journal_topic differs, or one has never reached it.
      - alert: BackhaulStandbyUnknown
        expr: sum by (job) (backhaul_role{role="standby"}) > sum by (job) (backhaul_standbys)
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The leader does not hear from a standby, which therefore may not be able to take over.
      - alert: BackhaulForeignPlans
        expr: backhaul_kafka_foreign_plans_total > 0 unless backhaul_kafka_foreign_plans_total offset 6h == backhaul_kafka_foreign_plans_total
        labels: {severity: critical}
        annotations:
          summary: Another installation publishes on the plans topic, so suppliers may get two plans for one night.
      - alert: BackhaulMessagesRefused
        expr: backhaul_kafka_refused_messages_total > 0 unless backhaul_kafka_refused_messages_total offset 6h == backhaul_kafka_refused_messages_total
        labels: {severity: critical}
        annotations:
          summary: The brokers refused messages, which were dropped. A plan may be incomplete on its topic; the log names them.
      - alert: BackhaulStoreUnreadable
        expr: backhaul_store_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The store cannot be read. The log says why.
      # A day, plus the hour that a clock change adds, plus the window. Raise it for a schedule that skips days.
      - alert: BackhaulPlanStale
        expr: backhaul_plan_age_seconds > 27 * 3600 unless backhaul_proposal_waiting == 1
        labels: {severity: critical}
        annotations:
          summary: The last plan is {{ $value | humanizeDuration }} old.
      - alert: BackhaulNeverPlanned
        expr: backhaul_plans_total == 0
        for: 27h
        labels: {severity: critical}
        annotations:
          summary: No plan has been published since the store was created. It may have been emptied.
      - alert: BackhaulRunFailed
        expr: increase(backhaul_run_failures_total[1h]) > 0
        labels: {severity: critical}
        annotations:
          summary: A run ended without a plan. The previous plan still stands; /v1/status gives the reason.
      - alert: BackhaulRunLate
        expr: backhaul_run_time_left_seconds < -120
        labels: {severity: critical}
        annotations:
          summary: A run is past its deadline and has not published.
      - alert: BackhaulPlanNotDelivered
        expr: backhaul_outbox_messages > 0
        for: 15m
        labels: {severity: critical}
        annotations:
          summary: "{{ $value }} messages cannot be published to Kafka. The plan can be fetched over HTTP."
      - alert: BackhaulStoreFull
        expr: backhaul_store_full_total > 0 unless backhaul_store_full_total offset 15m == backhaul_store_full_total
        labels: {severity: critical}
        annotations:
          summary: The store has no room to grow, so neither events nor plans can be stored.
      - alert: BackhaulKafkaUnreachable
        expr: backhaul_kafka_up == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The broker does not answer, so the next plan may miss events.
      - alert: BackhaulKafkaLag
        expr: backhaul_kafka_lag_records > 0 and deriv(backhaul_kafka_lag_records[10m]) >= 0 and (backhaul_kafka_lag_records > 10000 or delta(backhaul_journal_records_total[10m]) == 0)
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} records wait in Kafka, and the daemon is not catching up."
      - alert: BackhaulPlanIncomplete
        expr: backhaul_plan_incomplete == 1
        labels: {severity: warning}
        annotations:
          summary: The last plan may have missed events. Its warnings say why.
      - alert: BackhaulEventsRejected
        expr: increase(backhaul_events_rejected_total[1h]) > 0
        labels: {severity: warning}
        annotations:
          summary: Events were rejected in the last hour. The console's Events page gives the causes.
      - alert: BackhaulEventsWaiting
        expr: backhaul_events_waiting > 0
        for: 6h
        labels: {severity: warning}
        annotations:
          summary: "{{ $value }} events name a site, commodity or route that nothing has defined."
      - alert: BackhaulCostJumped
        expr: sum without (component) (backhaul_plan_cost) > 1.25 * sum without (component) (backhaul_plan_cost offset 1d)
        labels: {severity: warning}
        annotations:
          summary: The plan costs over a quarter more than yesterday's. Compare them with 'backhaul diff'.
      # The runbook, docs/warnings.md, says what to do about each kind of warning.
      - alert: BackhaulKafkaTransactionOpen
        expr: backhaul_kafka_held_back_records > 0 and resets(backhaul_kafka_held_back_records[10m]) == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "A producer's open transaction holds back {{ $value }} records, so the next plan may miss events."
      - alert: BackhaulFeedSilent
        expr: backhaul_input_warnings{kind="silent-feed"} > 0 or backhaul_plan_warnings{kind=~"silent-feed|no-demand"} > 0
        labels: {severity: critical}
        annotations:
          summary: "Forecasts have stopped coming ({{ $labels.kind }}), so plans rest on old ones or on none."
      - alert: BackhaulEventsMisdated
        expr: backhaul_input_warnings{kind=~"event-ahead|outranked|future-count|future-report|too-old"} > 0 or backhaul_plan_warnings{kind=~"event-ahead|outranked|future-count|future-report|too-old"} > 0
        labels: {severity: warning}
        annotations:
          summary: "Events have a time or a date that cannot be right ({{ $labels.kind }}). They can be retracted."
      - alert: BackhaulEventsIgnored
        expr: backhaul_input_warnings{kind=~"rejected-events|reused-id"} > 0 or backhaul_plan_warnings{kind=~"rejected-events|reused-id"} > 0
        labels: {severity: warning}
        annotations:
          summary: "Events were not taken in ({{ $labels.kind }}), and a plan does or will do without them."
      - alert: BackhaulMasterDataFault
        expr: backhaul_plan_warnings{kind=~"does-not-fit|no-shortage-cost|unreachable|suspect-coordinates|suspect-units|too-heavy|no-vehicle|unknown-vehicle|unused-vehicle-data"} > 0
        labels: {severity: warning}
        annotations:
          summary: "The master data cannot work as it stands ({{ $labels.kind }})."
      - alert: BackhaulTruckNeedsAttention
        expr: backhaul_plan_warnings{kind=~"long-overdue|closed-destination|needless-truck|pin-trimmed|edit-ignored|unplanned-truck"} > 0
        labels: {severity: warning}
        annotations:
          summary: "A truck needs a decision ({{ $labels.kind }})."
      - alert: BackhaulLimitExceeded
        expr: backhaul_plan_warnings{kind=~"fleet-exceeded|dock-exceeded|over-capacity"} > 0
        labels: {severity: warning}
        annotations:
          summary: "Stock or trucks that the plan cannot change exceed a limit ({{ $labels.kind }})."
      - alert: BackhaulTruckOverdue
        expr: backhaul_plan_warnings{kind=~"overdue"} > 0
        for: 26h
        labels: {severity: warning}
        annotations:
          summary: "Two plans in a row have had overdue deliveries; the last has {{ $value }}."
      - alert: BackhaulSearchFellShort
        expr: backhaul_plan_warnings{kind=~"cut-short|fallback"} > 0
        labels: {severity: warning}
        annotations:
          summary: "The last search did not run its course ({{ $labels.kind }}), so the plan may be poor."
      - alert: BackhaulPlanDateUnusual
        expr: backhaul_plan_warnings{kind=~"unusual-date"} > 0
        labels: {severity: warning}
        annotations:
          summary: "The plan in force skipped days, or set later plans aside."
