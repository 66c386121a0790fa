#!/bin/sh
# Prints the latest plan's trucks: id, date, depot and stops. A route may have been published twice.
set -eu
kcat -C -b "${KAFKA_BROKERS:-127.0.0.1:9092}" -t backhaul.plans -o beginning -e -q | jq --slurp --raw-output '
  (map(select(.type == "backhaul.plan.published.v1")) | max_by(.time) // error("no plan yet")).data as $plan
  | map(select(.type == "backhaul.route.planned.v1").data | select(.plan == $plan.id and .change != "withdrawn"))
  | unique_by(.id)
  | if length != $plan.routes then error("routes are missing") else .[] end
  | [.id, .date, .depot, .stops[].site] | join(" ")'
