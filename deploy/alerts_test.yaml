# Run with `make check-alerts`.
rule_files: [alerts.yaml]
evaluation_interval: 1m
tests:
  - name: a healthy day is quiet
    interval: 1m
    input_series:
      - {series: 'up{job="backhaul"}', values: 1x120}
      - {series: backhaul_plan_age_seconds, values: 80000+60x120}
      - {series: backhaul_run_failures_total, values: 3x120}
      - {series: backhaul_outbox_messages, values: 0 2000 500 0x117}
      - {series: backhaul_kafka_lag_records, values: 5x120}
      - {series: backhaul_journal_records_total, values: 0+100x120}
      - {series: 'backhaul_http_requests_total{code="507"}', values: 2x120}
    promql_expr_test:
      - {expr: 'ALERTS{alertstate="firing"}', eval_time: 2h, exp_samples: []}
  - name: a night goes wrong
    interval: 1m
    input_series:
      - {series: 'up{job="backhaul"}', values: 1x60}
      - {series: backhaul_plan_age_seconds, values: 95000+60x60}
      - {series: backhaul_run_failures_total, values: 0x30 1x30}
      - {series: backhaul_outbox_messages, values: 9x60}
      - {series: backhaul_kafka_lag_records, values: 5x60}
      - {series: backhaul_journal_records_total, values: 70x60}
      - {series: 'backhaul_http_requests_total{code="507"}', values: _x55 1x5}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 1h
        exp_samples:
          - {labels: '{alertname="BackhaulPlanStale"}', value: 1}
          - {labels: '{alertname="BackhaulRunFailed"}', value: 1}
          - {labels: '{alertname="BackhaulPlanNotDelivered"}', value: 1}
          - {labels: '{alertname="BackhaulKafkaLag"}', value: 1}
          - {labels: '{alertname="BackhaulStoreFull"}', value: 1}
  - name: the daemon is gone
    interval: 1m
    input_series: []
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples: [{labels: '{alertname="BackhaulDown"}', value: 1}]
