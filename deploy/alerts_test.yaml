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
      - {series: backhaul_kafka_held_back_records, values: 0x95 9 4 7 2 8 3 9 4 7 2 8 3 9 4 7 2 8 3 9 4 7 2 8 3 9}
      - {series: 'backhaul_plan_warnings{kind="estimated-lanes"}', values: 8x120}
      - {series: 'backhaul_plan_warnings{kind="overdue"}', values: 1x120}
      - {series: backhaul_store_full_total, values: 2x120}
      - {series: 'backhaul_role{role="leader",instance="a"}', values: 1x60 0x60}
      - {series: 'backhaul_role{role="leader",instance="b"}', values: 0x61 1x59}
      - {series: 'backhaul_role{role="standby",instance="a"}', values: 0x60 1x60}
      - {series: 'backhaul_standbys{instance="b"}', values: 0x62 1x58}
      - {series: backhaul_kafka_foreign_plans_total, values: 0x120}
      - {series: backhaul_kafka_refused_messages_total, values: 0x120}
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
      - {series: backhaul_store_full_total, values: 0x55 1+6x5}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 1h
        exp_samples:
          - {labels: '{alertname="BackhaulPlanStale"}', value: 1}
          - {labels: '{alertname="BackhaulRunFailed"}', value: 1}
          - {labels: '{alertname="BackhaulPlanNotDelivered"}', value: 1}
          - {labels: '{alertname="BackhaulKafkaLag"}', value: 1}
          - {labels: '{alertname="BackhaulStoreFull"}', value: 1}
  - name: a pair loses the brokers
    interval: 1m
    input_series:
      - {series: 'up{job="backhaul"}', values: 1x20}
      - {series: 'backhaul_role{role="leader",instance="a"}', values: 1x5 0x15}
      - {series: 'backhaul_role{role="leader",instance="b"}', values: 0x20}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 15m
        exp_samples: [{labels: '{alertname="BackhaulNoLeader"}', value: 1}]
  - name: two installations share the plans topic
    interval: 1m
    input_series:
      - {series: 'up{job="backhaul"}', values: 1x20}
      - {series: 'backhaul_role{role="leader",instance="a"}', values: 1x20}
      - {series: 'backhaul_role{role="leader",instance="b"}', values: 1x20}
      - {series: 'backhaul_role{role="standby",instance="c"}', values: 1x20}
      - {series: 'backhaul_standbys{instance="a"}', values: 0x20}
      - {series: backhaul_kafka_foreign_plans_total, values: 1x20}
      - {series: backhaul_kafka_refused_messages_total, values: 0x10 1x10}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 15m
        exp_samples:
          - {labels: '{alertname="BackhaulSeveralLeaders"}', value: 1}
          - {labels: '{alertname="BackhaulStandbyUnknown"}', value: 1}
          - {labels: '{alertname="BackhaulForeignPlans"}', value: 1}
          - {labels: '{alertname="BackhaulMessagesRefused"}', value: 1}
  - name: the daemon is gone
    interval: 1m
    input_series: []
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 10m
        exp_samples: [{labels: '{alertname="BackhaulDown"}', value: 1}]
  - name: a plan looks healthy and is not
    interval: 1m
    input_series:
      - {series: 'up{job="backhaul"}', values: 1x1620}
      - {series: backhaul_kafka_held_back_records, values: 6+1x1620}
      - {series: 'backhaul_input_warnings{kind="silent-feed"}', values: 1x1620}
      - {series: 'backhaul_input_warnings{kind="event-ahead"}', values: 1x1620}
      - {series: 'backhaul_plan_warnings{kind="event-ahead"}', values: 1x1620}
      - {series: 'backhaul_plan_warnings{kind="no-demand"}', values: 1x1620}
      - {series: 'backhaul_plan_warnings{kind="reused-id"}', values: 1x1620}
      - {series: 'backhaul_plan_warnings{kind="does-not-fit"}', values: 1x1620}
      - {series: 'backhaul_plan_warnings{kind="closed-destination"}', values: 1x1620}
      - {series: 'backhaul_plan_warnings{kind="overdue"}', values: 1x1620}
      - {series: 'backhaul_plan_warnings{kind="cut-short"}', values: 1x1620}
      - {series: 'backhaul_plan_warnings{kind="unusual-date"}', values: 1x1620}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 27h
        exp_samples:
          - {labels: '{alertname="BackhaulKafkaTransactionOpen"}', value: 1}
          - {labels: '{alertname="BackhaulFeedSilent"}', value: 2}
          - {labels: '{alertname="BackhaulEventsMisdated"}', value: 1}
          - {labels: '{alertname="BackhaulEventsIgnored"}', value: 1}
          - {labels: '{alertname="BackhaulMasterDataFault"}', value: 1}
          - {labels: '{alertname="BackhaulTruckNeedsAttention"}', value: 1}
          - {labels: '{alertname="BackhaulTruckOverdue"}', value: 1}
          - {labels: '{alertname="BackhaulSearchFellShort"}', value: 1}
          - {labels: '{alertname="BackhaulPlanDateUnusual"}', value: 1}
